from random import Random

import pytest
from sage.all import QQ

import sage_hyperct as ct
from sage_hyperct import reduction
from tests.helpers import assert_cancels, difference, j, k, n, random_polynomial, typed

x, y, z = QQ["x,y,z"].fraction_field().gens()
D2 = (x + 2 * y + 3 * z) ** 2 + 1
F1 = (x**2 * z + 1) / ((x + y) * (x + z) ** 2 + 1)
F2 = ((x**2 + x * y + 3 * x - 3) * z - x - y + 3) / ((x + y) * (x + y + 3) * D2)
F3 = 1 / (x - y + z)
R2 = (x * (2 * y + 3 * z) / 3 + 2 * x**2 / 3 + 1) / ((x + y) * D2)


def total(g, h, r):
    return g(x, y + 1, z) - g + h(x, y, z + 1) - h + r


def test_example_3_9():
    f = F1 + F2 + F3
    assert total(*reduction.primary_reduction(f, y, z)) == reduction.primary_reduction(f, y, z)[2] == f
    g, h, r = reduction.bivariate_abramov_reduction(f, y, z)
    assert total(g, h, r) == f
    assert reduction.remainder_linearization(F1 + R2, r, y, z)[2] == F1 + R2
    assert reduction.bivariate_abramov_reduction(F3, y, z) == (y / (x - y + z + 1), y / (x - y + z), 0)
    charted = reduction.shift_reduction_map(F2 * D2, 2, 3, y, z)
    assert reduction.shift_reduction_map(charted, 2, 3, y, z, inverse=True) == F2 * D2
    _, left = reduction.abramov_reduction(charted, y)
    assert (x * z / 3 + 2 * x**2 / 3 + 1) / (x + 3 * y) in (left, left(x, y - 1, z))


def test_example_4_1():
    s = F1(x + 1, y, z)
    g, h, t = reduction.remainder_linearization(F1, s, y, z)
    assert total(g, h, t) == s
    assert F1 + t == ((2 * x**2 + 2 * x + 1) * z - x**2 - 2 * x + 1) / ((x + y) * (x + z) ** 2 + 1)
    other = reduction.remainder_linearization(s, F1, y, z)[2]
    assert other + s == ((2 * x**2 + 2 * x + 1) * z + x**2 + 2) / ((x + y + 1) * (x + z + 1) ** 2 + 1)


def test_example_4_2():
    numerator = (x / 3 + 1) * (2 * y + 3 * z) + 2 * (x + 1) ** 2 / 3 + 2 * x + QQ((13, 3))
    s = numerator / ((x + y + 5) * D2(x + 1, y, z))
    g, h, t = reduction.remainder_linearization(R2, s, y, z)
    assert total(g, h, t) == s
    assert R2 + t == ((2 * x / 3 + 1) * (2 * y + 3 * z) + 4 * x**2 / 3 + 3 * x + 5) / ((x + y) * D2)


def random_fraction(random):
    pool = [n + k, k - 2 * j + n, 2 * k + 3 * j + 1, j + n, (k + j) ** 2 + n, k * j + 1, k**2 + n * j, k**2 + 1]
    poles = [random.choice(pool) + random.randint(0, 3) for _ in range(2)]
    return random_polynomial(random, [n, k, j], 2) / (poles[0] * poles[1] ** random.choice([1, 1, 2]))


@pytest.mark.parametrize("seed", range(15))
def test_random_double_differences_reduce_to_zero(seed):
    random = Random(seed)
    assert ct.is_summable(difference(random_fraction(random), k) + difference(random_fraction(random), j), (k, j))


@pytest.mark.parametrize("seed", range(15))
def test_the_decomposition_adds_up(seed):
    f = random_fraction(Random(seed))
    result = ct.additive_decomposition(f, (k, j))
    g, h, r = result
    assert result.verify()
    assert_cancels(g.subs({k: k + 1}), -g, h.subs({j: j + 1}), -h, r, -f)
    assert r.is_trivial_zero() == ct.is_summable(f, (j, k))


@pytest.mark.parametrize("text", ["2^k/(k+j)", "binomial(k,j)", "log(k+j)", "2^k+1/j"])
def test_summability_in_two_variables_is_for_rational_functions(text):
    with pytest.raises(ct.UnsupportedError, match="rational functions"):
        ct.is_summable(typed(text), (k, j))
