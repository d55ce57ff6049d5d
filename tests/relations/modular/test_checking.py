from itertools import islice
from math import prod

import pytest
from sage.all import CDF, QQ, ZZ

from sage_hyperct.algebra.polynomials import cancelled, combined, least_common, multiplied_out, shifted
from sage_hyperct.relations.modular import checking, search
from sage_hyperct.relations.modular.primes import split_primes
from sage_hyperct.relations.modular.search import Search
from sage_hyperct.relations.vectors import Orbit, ShiftMatrix, Vector
from tests.relations.orbits import OTHER_RINGS, RING, N, exact, random_orbit

RINGS = pytest.mark.parametrize("ring", [RING, *OTHER_RINGS], ids=range(1 + len(OTHER_RINGS)))


def holds(relation, start, matrix):
    found = Search(start, matrix)
    return found.holds(found.integers.packed(found.integers.cleared(relation)[0]), proof=True)


@RINGS
@pytest.mark.parametrize("mirrored_from", [1, 1000])
def test_the_exact_check_can_fail(kernel, monkeypatch, ring, mirrored_from):
    """Also by an error that the first twenty primes do not show."""
    monkeypatch.setattr(checking, "_MIRRORED_FROM", mirrored_from)
    start, matrix = random_orbit(1, 2, ring)
    relation = exact(start, matrix)
    assert holds(relation, start, matrix)
    hidden = prod(p for p, _ in islice(split_primes(Search(start, matrix).integers.polynomial), 20))
    for i, error in enumerate([1, ring.gens()[-1] ** 9, hidden * ring.base_ring().gen()]):
        assert not holds([c + error * (i == place) for place, c in enumerate(relation)], start, matrix)


@pytest.mark.parametrize(("ring", "exact_product"), [(RING, 0), *((ring, 10**9) for ring in (RING, *OTHER_RINGS))])
@pytest.mark.parametrize("seed", range(3))
def test_the_bounds_exceed_the_numerator_in_lowest_terms(monkeypatch, ring, exact_product, seed):
    seen = []
    monkeypatch.setattr(search, "_EXACT_PRODUCT", exact_product)
    monkeypatch.setattr(search, "holds", lambda _system, _relation, sizes, *_: seen.append(sizes))
    start, matrix = random_orbit(seed, 2, ring)
    relation = [sum(ring.gens()) ** 3 + 1000, ring.zero(), 7 * ring.gen(0)]
    holds(relation, start, matrix)
    vectors = list(islice(Orbit(ring, start, matrix.advance).vectors(), 3))
    common = least_common(v.denominator for v in vectors)
    known = {shifted(f, 0, i): 9 for v in (start, *matrix.columns.values()) for f in v.denominator for i in range(3)}
    for row in range(2):
        terms = (multiplied_out(combined(common, v.denominator, -1), v.entries[row]) for v in vectors)
        numerator = sum(c * x for c, x in zip(relation, terms, strict=True))
        (numerator,), _ = cancelled([numerator], known)
        n, *others = [numerator.degree()] if ring is RING else numerator.degrees()
        assert all(own <= bound for own, bound in zip([*others, n], seen[0].degrees, strict=True))
        field = ring.base_ring()
        embeddings = [CDF] if field is QQ else field.embeddings(CDF)
        assert max(abs(e(c)) for e in embeddings for c in numerator.coefficients()) < 2 ** seen[0].bits


@pytest.mark.parametrize(("exact_product", "slack"), [(10**9, 1.01), (0, 3)])
def test_the_bounds_are_sharp_where_nothing_cancels(monkeypatch, exact_product, slack):
    seen = []
    monkeypatch.setattr(search, "_EXACT_PRODUCT", exact_product)
    monkeypatch.setattr(search, "holds", lambda _system, _relation, sizes, *_: seen.append(sizes))
    start, matrix = Vector({0: N + 1}, {}), ShiftMatrix(RING, {0: Vector({0: N / 103}, {3 * N + 1: 1})})
    holds([RING(5), RING(0), N], start, matrix)
    numerator = 5 * (N + 1) * 103**2 * (3 * N + 1) * (3 * N + 4) + N * N * (N + 1) * (N + 3)
    assert seen[0].degrees == [4] and 0 <= seen[0].bits - ZZ(numerator(1)).log(2).n() < slack
