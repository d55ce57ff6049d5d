"""Summands with harmonic numbers, orthogonal polynomials and partial sums, against their values at integers."""

import pickle
from random import Random

import pytest
from sage.all import QQ, SR, ZZ, I, binomial, cos, euler_gamma, harmonic_number, pi, sin
from sage.functions.other import symbolic_sum

import sage_hyperct as ct
from sage_hyperct.functions import fibonacci, lucas
from sage_hyperct.modules import antidifference
from tests.helpers import a, assert_cancels, assert_certificate, assert_operator, j, k, n, typed, x

APERY = (
    "binomial(n,k)^2*binomial(n+k,k)^2*(H(n,3)+sum((-1)^(j+1)/(2*j^3*binomial(n,j)*binomial(n+j,j)),j,1,k,hold=True))"
)
PARAMETERS = {SR.var(name): QQ((3 + 2 * i, 11 + 2 * i)) for i, name in enumerate("abxy")}


def read(text):
    return typed(text.replace("H(", "harmonic_number("))


def written_out(expression):
    if "sum(" not in str(expression):
        return expression
    if expression.operator() != symbolic_sum:
        return expression.operator()(*map(written_out, expression.operands()))
    term, variable, lower, upper = expression.operands()
    return SR(sum(written_out(term.subs({variable: i})) for i in range(ZZ(lower), ZZ(upper) + 1)))


def value(expression, at_n, at_k):
    return written_out(SR(expression).subs({n: at_n, k: at_k})).subs({euler_gamma: 1, pi: 3, **PARAMETERS})


def assert_telescopes(term, result):
    operator, certificate = result.telescoper, result.certificate.term()
    for at_n, at_k in ((17, 3), (23, 6)):
        coefficients = [value(typed(str(c)), at_n, 0) for c in operator.list()]
        left = sum(c * value(term, at_n + i, at_k) for i, c in enumerate(coefficients))
        assert (left - value(certificate, at_n, at_k + 1) + value(certificate, at_n, at_k)).expand().is_trivial_zero()


@pytest.mark.parametrize(
    "text",
    [
        "(1+5*(n-2*k)*H(k))*binomial(n,k)^5",
        "(1+2*(n-2*k)*H(k))*binomial(n,k)^2",
        "(-1)^k*binomial(n,k)*H(2*k+1,2)",
        "H(k)*H(n-k)",
        "binomial(n,k)*(psi(k+2)-psi(1,n+k))",
        "legendre_P(k,x)*legendre_P(n-k,x)",
        "binomial(n,k)*chebyshev_T(2*k,x)",
        "binomial(n,k)*(chebyshev_U(k-1,x)+chebyshev_U(k+2,x))",
        "binomial(n,k)*hermite(k,x)*hermite(n-k,y)",
        "(-1)^k*binomial(n,k)*laguerre(k,x)",
        "gen_laguerre(k,a,x)*gen_laguerre(n-k,b,y)",
        "binomial(n,k)*gegenbauer(k,a,x)",
        "binomial(n,k)*jacobi_P(k,a,0,x)",
        "sum(binomial(n,j),j,0,k,hold=True)^3",
        "sum(binomial(n,j)^2+2^j/(n+j),j,k-1,2*k,hold=True)",
        "binomial(n,k)*sum(H(j)/factorial(j),j,1,k,hold=True)",
        APERY,
        "binomial(n,k)*(2^k+k*3^k)",
    ],
)
def test_certificates(text):
    result = ct.creative_telescoping(read(text), n, k)
    assert_telescopes(read(text), result)
    assert result.verify() and result.telescoper == ct.telescoper(read(text), n, k)
    assert result.is_minimal() == (result.telescoper.degree() == 0)


@pytest.mark.parametrize(
    ("text", "coefficients"),
    [
        ("legendre_P(k,x)*legendre_P(n-k,x)", ["1", "-2*x", "1"]),
        ("(-1)^k*binomial(n,k)*laguerre(k,x)", ["-x", "n+1"]),
        ("(-1)^(n-k)*binomial(n,k)*binomial(n+k,k)*H(k)", ["n+1", "-2*n-3", "n+2"]),
        (APERY, ["(n+1)^3", "-(2*n+3)*(17*n^2+51*n+39)", "(n+2)^3"]),
    ],
)
def test_the_recurrences_of_known_sums(text, coefficients):
    assert_operator(ct.telescoper(read(text), n, k), *coefficients)


@pytest.mark.parametrize("seed", range(6))
def test_random_harmonic_summands(seed):
    random = Random(seed)
    term = random.choice([1, binomial(n, k), binomial(n, k) ** 2, binomial(n + k, k)]) * random.choice([1, -1, 2]) ** k
    for _ in range(random.choice([1, 2])):
        argument = random.choice([k, 2 * k, n - k, n + k, n]) + random.randint(-1, 2)
        term *= harmonic_number(argument, random.choice([1, 1, 2])) + random.choice([0, k, 1 / (k + 2)])
    assert_telescopes(term, ct.creative_telescoping(term, n, k))


@pytest.mark.parametrize(
    ("text", "over"),
    [
        ("binomial(n,k)*binomial(k,j)^3", (k, j)),
        ("binomial(n,k)*binomial(k,j)*binomial(j,a)^2", (k, j, SR.var("a"))),
        ("binomial(n,k)*binomial(k,j)*H(j)", (k, j)),
        ("binomial(n,k)*legendre_P(k,x)*psi(k+1)", k),
        ("sum(binomial(n,j),j,0,k,hold=True)^2", k),
    ],
)
def test_a_loaded_result_verifies_and_a_forged_one_does_not(text, over):
    result = ct.creative_telescoping(read(text), n, over)
    loaded = pickle.loads(pickle.dumps(result))
    assert loaded.telescoper == result.telescoper and loaded.verify() and repr(loaded) == repr(result)
    assert result._latex_() and not result.is_minimal() and ct.has_telescoper(read(text), n, over)
    result._set(_operator=result.telescoper + 1)
    assert not result.verify()


def test_the_certificates_of_a_double_sum_are_rational_functions():
    term = typed("binomial(n,k)*binomial(n+k,k)*binomial(k,j)^3")
    assert_certificate(term, ct.creative_telescoping(term, n, (k, j)), (k, j))
    with pytest.raises(ct.InputError, match="term"):
        ct.creative_telescoping(read("binomial(n,k)*H(k)"), n, k).certificate(n=1, k=1)


@pytest.mark.parametrize(
    "text",
    [
        "H(k)/k",
        "H(k)^3",
        "H(2*k)",
        "(H(k)^2+H(k,2))/k",
        "k^2*H(n+k)",
        "k*psi(1,k)",
        "(-1)^k*binomial(n,k)*H(k)",
        "(2*k+1)*legendre_P(k,x)*legendre_P(k,y)",
        "hermite(k,x)*hermite(k,y)/(2^k*factorial(k))",
        "gen_laguerre(k,a,x)+chebyshev_T(k,x)",
        "(k+a)*gegenbauer(k,a,x)",
        "(2*k+b+1)*jacobi_P(k,0,b,x)",
        "sum(binomial(n,j),j,0,k,hold=True)",
        "sum(H(j)/j^2,j,1,k,hold=True)",
        "2^k+k*factorial(k)+k",
    ],
)
def test_indefinite_sums(text):
    term = read(text)
    exclusive, inclusive = ct.indefinite_sum(term, k), antidifference(term, k, inclusive=True)
    for found, lag in ((exclusive, 0), (inclusive, 1)):
        total = value(found, 20, 7 - lag) - value(found, 20, 2 - lag) - sum(value(term, 20, i) for i in range(2, 7))
        assert total.expand().is_trivial_zero()


@pytest.mark.parametrize(
    "text",
    [
        "H(k)/k^2",
        "1/H(k)",
        "H(k^2)",
        "H(k/2)",
        "H(k,a)",
        "H(k)^500",
        "H(k)*H(k+4000)",
        "k^900*H(k)",
        "legendre_P(900*k,x)",
        "legendre_P(k,k)",
        "sum(binomial(k,j)^2,j,0,k,hold=True)",
        "sum(binomial(n,j)/(2*j-k),j,0,k,hold=True)",
        "sum(k^j/factorial(j),j,0,oo,hold=True)",
    ],
)
def test_what_is_not_found_is_not_called_impossible(text):
    assert antidifference(read(text), k) is None
    with pytest.raises(ct.UnsupportedError):
        ct.indefinite_sum(read(text), k)


@pytest.mark.parametrize("term", [fibonacci(k) ** 2, k * lucas(2 * k), k * sin(k * x), cos(k * x + a) ** 2])
def test_waves_and_fibonacci_numbers_are_summed_as_such(term):
    found = ct.indefinite_sum(term, k)
    assert ct.is_summable(term, k) and not found.has(I) and "sqrt" not in str(found)
    assert_cancels(found.subs({k: 9}), -found.subs({k: 0}), *(-term.subs({k: i}) for i in range(9)))


def test_a_binomial_that_leaves_its_recurrence_inside_a_partial_sum():
    with pytest.raises(ct.UnsupportedError, match="pole in its range"):
        ct.telescoper(read("sum((j+n)*binomial(-j,j),j,0,k,hold=True)"), n, k)


def test_a_held_sum_may_reuse_the_name_of_an_outer_variable():
    def nested(inner):
        return symbolic_sum(symbolic_sum(2**inner * j, inner, 0, j), j, 0, k)

    result = ct.creative_telescoping(binomial(n, k) * nested(k), n, k)
    assert_telescopes(binomial(n, k) * nested(SR.var("i")), result)


def test_a_dissimilar_term_that_is_not_summable():
    with pytest.raises(ct.NotSummableError) as raised:
        ct.indefinite_sum(2**k + 1 / k, k)
    assert raised.value.remainder.is_trivially_equal(1 / k) and not ct.is_summable(2**k + 1 / k, k)
