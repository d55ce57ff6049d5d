from random import Random

import pytest
from sage.all import QQ, QuadraticField, prod

from sage_hyperct.algebra import integer_linear_decomposition, polynomials, shift_equivalence
from sage_hyperct.algebra.factored import Factored
from sage_hyperct.algebra.partial_fractions import LocalRings
from sage_hyperct.algebra.shift_classes import rational_normal_form
from sage_hyperct.algebra.substitutions import substituted
from sage_hyperct.algebra.tower import adds_up_to_zero, tower_for

RINGS = [QQ["x,y,z"], QuadraticField(5)["x,y,z"]]


def random_polynomial(random, ring, degree):
    generators = [1, ring.base_ring().gen(), *ring.gens()]
    terms = (random.randint(1, 4) * prod(random.choices(generators, k=degree)) for _ in range(4))
    return ring(sum(terms)) + ring.gen(0) ** degree


def random_function(random, ring):
    parts = [Factored.of(random_polynomial(random, ring, random.randint(1, 2))) for _ in range(4)]
    return parts[0] * parts[1] / (parts[2] ** 2 * parts[3] * parts[3].shift(0, 2))


@pytest.mark.parametrize("ring", RINGS, ids=["QQ", "sqrt5"])
@pytest.mark.parametrize("seed", range(3))
def test_factored_arithmetic_matches_the_fraction_field(ring, seed):
    random = Random(seed)
    f, g = random_function(random, ring), random_function(random, ring)
    assert (f + g).fraction() == f.fraction() + g.fraction()
    assert (f / g).fraction() == f.fraction() / g.fraction()
    assert ((f + g) - g).key() == f.key()


@pytest.mark.parametrize("seed", range(4))
def test_partial_fractions_add_up(seed):
    f = random_function(Random(seed), RINGS[0])
    rings = LocalRings(tower_for([f], 0))
    parts = rings.decompose(f)
    assert all(p.numerator.degree() < p.order * p.pole.polynomial.degree() for p in parts.fractions)
    assert adds_up_to_zero([*rings.factored(parts), -f], 0)
    assert not adds_up_to_zero([*rings.factored(parts), f], 0)


def test_sliced_products(monkeypatch):
    monkeypatch.setattr(polynomials, "_LARGEST_PRODUCT", 5)
    p, q = (random_polynomial(Random(seed), RINGS[0], 3) ** 3 for seed in range(2))
    assert polynomials.sliced_product(p, q) == p * q


def test_normal_form_cancels_shifts():
    x, y, _ = RINGS[0].gens()
    quotient = Factored.of((x * y + 3 * y + 1) * (x + 1) ** 2) / Factored.of((x * y + 1) * (x + 4))
    kernel, shell = rational_normal_form(quotient, 0)
    assert kernel.fraction() == x + 1
    assert (kernel * shell.shift(0) / shell).key() == quotient.key()


@pytest.mark.parametrize("ring", RINGS, ids=["QQ", "sqrt5"])
@pytest.mark.parametrize("seed", range(8))
def test_shift_equivalence_finds_a_planted_shift(ring, seed):
    random = Random(seed)
    x, y, z = ring.gens()
    p = random_polynomial(random, ring, 3)(
        *random.choice([(x, y, z), (x + y, 2 * z - x, 1), (x + 2 * y + 3 * z, 1, 1)])
    )
    q = p(*(g + random.randint(-9, 9) for g in ring.gens()))
    steps = shift_equivalence(p, q, (x, y, z))
    assert p(*(g + s for g, s in zip(ring.gens(), steps, strict=True))) == q
    assert shift_equivalence(p, q + QQ((1, 1009)), (x, y, z)) is None


def test_integer_linear_decomposition_multiplies_back():
    x, y, z = RINGS[0].gens()
    p = (x - 3) * ((2 * x + 3 * y) ** 3 + z) * (x * z + y) * (y + 1) ** 2 * z
    rest, parts = integer_linear_decomposition(p, x, y)
    assert rest == (x * z + y) * z
    assert rest * prod(q(alpha * x + beta * y) for (alpha, beta), q in parts.items()) == p


def test_long_substitutions_agree_with_singular():
    x, y, a = QQ["x, y, a"].gens()
    long = (x + 2 * y + a + 1) ** 10 + y**12
    assert long.number_of_terms() > 200
    for images in ([3 * x + 1, 2 * x - 5, a], [x, 0 * x, a], [y, x, a + 1]):
        assert substituted(long, images) == long(*images)
    function = Factored(long) / Factored.of(2 * x + a) ** 2
    assert function.at(3 * x - 2).fraction() == function.fraction()(3 * x - 2, y, a)
