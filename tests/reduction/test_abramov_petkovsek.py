from random import Random

import pytest
from sage.all import QQ, SR, factorial

import sage_hyperct as ct
from sage_hyperct import reduction
from tests.helpers import assert_cancels, difference, k, n, random_polynomial, random_term, typed

RING = QQ["y"]
y = RING.gen()


def phi(kernel, p):
    kernel = RING.fraction_field()(kernel)
    return (kernel * p(y + 1) - p) * kernel.denominator()


def assert_residual_form(kernel, r):
    """Definition 4.4, checked with gcds."""
    kernel, r = (RING.fraction_field()(f) for f in (kernel, r))
    u, v = kernel.numerator(), kernel.denominator()
    b = (r * v).denominator()
    assert all(b.gcd(b(y + i + 1)) == b.gcd(u(y - i)) == b.gcd(v(y + i)) == 1 for i in range(25))
    a = (r * v).numerator() * v.inverse_mod(b) % b if b.degree() else 0
    q = RING((r - a / b) * v)
    assert {y**e for e in q.exponents()} <= set(reduction.complement_basis(kernel, y))


def test_examples_3_4_and_4_9():
    assert ct.kernel_shell(k**2 * factorial(k) / (k + 1), k)[0] == ct.kernel_shell(factorial(k), k)[0]
    assert reduction.shell_reduction(y + 1, y**2 / (y + 1), y) == (-1 / (y + 1), -1 / (y + 2), y)
    antidifference, remainder = ct.additive_decomposition(k**2 * factorial(k) / (k + 1), k)
    assert antidifference.is_trivially_equal(k / (k + 1) * factorial(k))
    assert remainder.is_trivially_equal(-factorial(k) / (k + 2))


def test_examples_3_5_and_4_10():
    assert reduction.shell_reduction(y + 1, y, y) == (0, 0, y)
    assert ct.indefinite_sum(k * factorial(k), k).is_trivially_equal(factorial(k))


def test_example_4_6():
    kernel, p = (y**4 + 1) / (y + 1) ** 4, y**4 + y / 3 + QQ((1, 2))
    assert reduction.complement_basis(kernel, y) == [1, y, y**7]
    assert reduction.polynomial_reduction(kernel, QQ((5, 3)) * y**2 + 2 * y + QQ((4, 3)), y) == (p, 0)


def test_example_5_1():
    r, s = 1 / (2 * y + 1), 1 / (2 * y + 3)
    assert reduction.add_residual_forms(1 / y, r, s, y)[1] == -1 / (2 * (2 * y + 1)) + 1 / (2 * y)
    assert reduction.add_residual_forms(1 / y, s, r, y)[1] == 1 / (3 * (2 * y + 3)) + 1 / (3 * y)


def test_examples_of_the_slides():
    assert not ct.is_summable((k**3 + 1) * factorial(k), k)
    assert_cancels(ct.additive_decomposition(typed("binomial(n,k)"), k)[1], -typed("(n+1)/(2*k+2)*binomial(n,k)"))


KERNELS = {
    "case 1": ((y + 1) / (y**3 + 2), [0, 1, 2]),
    "case 2": (2 * (y**2 + 1) / (y**2 + 2), [0, 1]),
    "case 3": ((y**3 + y + 2) / (y**3 + 3), [0, 2]),
    "case 4": ((y**3 + y**2 / 2 + 2) / (y**3 + 3), [0, 1]),
    "case 5": ((y**2 + 2) / (y**2 + 3 * y + 5), [4]),
    "constant": (QQ(3), []),
    "rational": (QQ(1), []),
}


@pytest.mark.parametrize("case", KERNELS)
def test_polynomial_reduction(case):
    kernel, degrees = KERNELS[case]
    assert reduction.complement_basis(kernel, y) == [y**d for d in degrees]
    random = Random(case)
    for degree in range(9):
        p = RING([random.randint(1, 9) for _ in range(degree + 1)])
        f, q = map(RING, reduction.polynomial_reduction(kernel, p, y))
        assert p == phi(kernel, f) + q and set(q.exponents()) <= set(degrees)
        assert reduction.polynomial_reduction(kernel, phi(kernel, p), y)[1] == 0


@pytest.mark.parametrize("seed", range(14))
def test_residual_forms_meet_their_definition(seed):
    random = Random(seed)
    kernel = RING.fraction_field()(list(KERNELS.values())[seed % 7][0])
    pool = [f for f, _ in kernel.factor()] + [2 * y + 1, y**2 + 7]

    def shell():
        poles = (random.choice(pool)(y + random.randint(-4, 4)) ** random.randint(1, 2) for _ in range(3))
        return sum(RING([random.randint(-5, 5) for _ in range(4)]) / pole for pole in poles)

    first, second = shell(), shell()
    (f, r), (_, s) = (reduction.modified_reduction(kernel, S, y) for S in (first, second))
    assert first == kernel * f(y + 1) - f + r
    g, t = reduction.add_residual_forms(kernel, r, s, y)
    assert r + s == kernel * g(y + 1) - g + t
    for form in (r, s, t, 3 * r - 2 * t):
        assert_residual_form(kernel, form)
    piece, fraction, rest = reduction.shell_reduction(kernel, first, y)
    assert first == kernel * piece(y + 1) - piece + fraction + rest and rest * kernel.denominator() in RING


def test_steps_over_other_rings():
    ring = QQ["x"].fraction_field()["z"]
    z, x = ring.gen(), ring.base_ring().gen()
    kernel = ((x - z) / (z + 1)) ** 3
    _, r = reduction.modified_reduction(kernel, ring.one(), z)
    assert r * (z + 1) ** 3 == (x + 1) * (x**2 - x + 3 * z * (z - x + 1) + 1) / 2  # q0 of Example 6.6
    with pytest.raises(ct.InputError, match="shift-reduced"):
        reduction.modified_reduction(z / (z + 3), z, z)


@pytest.mark.parametrize("seed", range(25))
def test_a_random_difference_reduces_to_zero(seed):
    random = Random(seed)
    term = random_term(random, parameter=seed % 3 == 0) / (n * k + random_polynomial(random, [n, k], 1))
    assert ct.is_summable(difference(term), k)
    for algorithm in ("reduction", "gosper"):
        found = ct.indefinite_sum(difference(term), k, algorithm=algorithm)
        assert_cancels(found.subs({k: k + 1}), -found, -term.subs({k: k + 1}), term)


@pytest.mark.parametrize("seed", range(30))
def test_decompositions_add_up_and_the_algorithms_agree(seed):
    term = random_term(Random(seed), parameter=seed % 3 == 0)
    poles = []
    for algorithm in ("modified", "abramov-petkovsek"):
        result = ct.additive_decomposition(term, k, algorithm=algorithm)
        antidifference, remainder = result
        assert result.verify()
        assert_cancels(antidifference.subs({k: k + 1}), -antidifference, remainder, -term)
        assert remainder.is_trivial_zero() == ct.is_summable(term, k)
        below = (result.residual_form * result.kernel.denominator()).denominator()
        poles.append(below.degrees()[0])
    assert poles[0] == poles[1]
    if not remainder.is_trivial_zero():
        with pytest.raises(ct.NotSummableError) as caught:
            ct.indefinite_sum(term, k, algorithm="gosper")
        assert ct.is_summable(term - caught.value.remainder, k)


def test_verify_can_fail():
    result = ct.additive_decomposition(k**2 * factorial(k), k)
    result._set(_multipliers=(result._multipliers[0], (SR(5),)))
    assert not result.verify()
