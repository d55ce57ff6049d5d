from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from random import Random

import numpy as np
import pytest
from sage.all import GF, QQ, primes

import sage_hyperct as ct
from sage_hyperct.relations.exact import exact_relation
from sage_hyperct.relations.modular import images
from sage_hyperct.relations.modular import search as modular
from sage_hyperct.relations.modular.checking import holds
from sage_hyperct.relations.modular.prime_field import IntegerPolynomials, Nodes, PrimeField
from sage_hyperct.relations.vectors import Orbit, ShiftMatrix, Vector
from tests.helpers import assert_certificate, k, n, random_term, typed

RING = QQ["n"]
N = RING.gen()


def random_orbit(seed, size=3):
    random = Random(seed)

    def vector():
        entries = {i: RING([random.randint(-9, 9) for _ in range(2)]) + N**2 for i in range(size)}
        return Vector(entries, {N + random.randint(0, 5): 1})

    return vector(), ShiftMatrix(RING, {i: vector() for i in range(size)})


def exact(start, matrix, **options):
    return exact_relation(RING, Orbit(RING, start, matrix.advance).vectors(), **options)


@pytest.mark.parametrize("seed", range(12))
def test_the_two_methods_agree_on_terms(seed):
    term = random_term(Random(seed))
    operator = ct.telescoper(term, n, k, method="exact")
    assert ct.telescoper(term, n, k, method="modular", proof=False) == operator
    result = ct.creative_telescoping(term, n, k, method="modular")
    assert result.telescoper == operator
    assert_certificate(term, result)


@pytest.mark.parametrize("seed", range(4))
def test_tiny_primes_meet_unlucky_points(seed):
    start, matrix = random_orbit(seed)
    assert modular.modular_relation(start, matrix, primes=map(int, primes(3, 10**5))) == exact(start, matrix)


def test_unlucky_primes_are_dropped():
    """Modulo 1009 the order drops, modulo 1013 a common factor appears, and 1019 divides the leading coefficient."""
    start = Vector({0: RING(1)}, {})
    last = Vector({0: (N + 1013) * 7, 1: N * (N + 3)}, {N: 1, 1019 * N + 1: 1})
    matrix = ShiftMatrix(RING, {0: Vector({0: RING(1), 1: RING(1009)}, {}), 1: last})
    unlucky = [1009, 1013, 1019]
    for order in (unlucky, [1009, 1021, 1019, 1031, 1013], unlucky[::-1]):
        supply = [*order, *map(int, primes(2000, 9000))]
        assert modular.modular_relation(start, matrix, primes=supply) == exact(start, matrix)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("first_prime", [3, 10**7])
@pytest.mark.parametrize("false_ratio", [False, True])
def test_the_ratio_of_the_end_coefficients(monkeypatch, seed, first_prime, false_ratio):
    """A true ratio gives images from half the points, and a false one gives none and does no harm."""
    by_casoratian, results = images._by_casoratian, []

    def watched(system, *arguments):
        if false_ratio:
            system = system._replace(end_ratio=IntegerPolynomials([[1, 2], [3, 1]]))
        results.append(by_casoratian(system, *arguments))
        return results[-1]

    monkeypatch.setattr(images, "_by_casoratian", watched)
    monkeypatch.setattr(modular, "_RATIO_FROM_DEGREE", 0)
    start, matrix = random_orbit(seed, size=6)
    supply = map(int, primes(first_prime, first_prime + 10**5))
    assert modular.modular_relation(start, matrix, primes=supply) == exact(start, matrix)
    assert results and any(results) != false_ratio


def test_the_exact_check_along_chains_of_denominators(monkeypatch):
    """The denominators of this term's remainders are nested five shifts apart."""
    seen = []
    monkeypatch.setattr(modular, "holds", lambda *arguments: seen.append(arguments) or holds(*arguments))
    ct.telescoper(typed("1/((n+5*k+1)*(5*n-7*k)*factorial(5*n-7*k+14))"), n, k, method="modular")
    ((relation, start, matrix, _),) = seen
    for place in (0, 8):
        assert not holds([c + (i == place) for i, c in enumerate(relation)], start, matrix)


def test_unlucky_points_are_replaced():
    start = Vector({0: N**3 - N, 1: N**3 - N}, {})
    matrix = ShiftMatrix(RING, {0: Vector({0: N}, {}), 1: Vector({1: N**2}, {})})
    assert exact(start, matrix, spread=1) == exact(start, matrix)


@pytest.mark.parametrize("seed", range(3))
def test_the_exact_check_can_fail(seed):
    start, matrix = random_orbit(seed)
    relation = exact(start, matrix)
    assert holds(relation, start, matrix)
    for i in range(len(relation)):
        assert not holds([c + (i == place) for place, c in enumerate(relation)], start, matrix)
    with ProcessPoolExecutor(2) as executor:
        assert holds(relation, start, matrix, executor)
        assert not holds([relation[0] + 1, *relation[1:]], start, matrix, executor)


@pytest.mark.parametrize("proof", [True, False])
def test_a_false_candidate_is_not_returned(monkeypatch, proof):
    lifted, spoiled = modular._lifted, []

    def spoil_once(kept):
        candidate = lifted(kept)
        if candidate and not spoiled:
            spoiled.append(True)
            candidate[0][0] += 1
        return candidate

    monkeypatch.setattr(modular, "_lifted", spoil_once)
    start, matrix = random_orbit(0)
    assert modular.modular_relation(start, matrix, proof=proof) == exact(start, matrix)
    assert spoiled


@pytest.mark.parametrize("count", [1, 2, 37, 1100, 3100])
def test_interpolation_inverts_evaluation(count):
    p = 2**26 - 5
    coefficients = np.random.default_rng(count).integers(p - 1000, p, size=(2, count))
    nodes = Nodes(PrimeField(p), p - 7, count, count)
    values = nodes.evaluate(coefficients)
    assert values[1, -1] == GF(p)["x"](coefficients[1].tolist())(int(nodes.values[-1]))
    assert (nodes.interpolate(values, nodes.vanishing(count)) == coefficients).all()


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_any_executor(pool):
    term, tasks = typed("binomial(n,k)^12"), []

    class Counting(pool):
        def submit(self, *arguments):
            tasks.append(arguments)
            return super().submit(*arguments)

    with Counting(2) as executor:
        assert ct.telescoper(term, n, k, executor=executor) == ct.telescoper(term, n, k, method="exact")
    assert tasks
