import pytest
from sage.all import SR, oo

import sage_hyperct as ct
from tests.helpers import assert_cancels, k, n, typed


@pytest.mark.parametrize(
    ("text", "lower", "upper", "expected"),
    [
        ("binomial(n,k)^2", "0", "n", "binomial(2*n, n)"),
        ("(-1)^k*binomial(n,k)*binomial(3*k,n)", "0", "n", "(-3)^n"),
        ("binomial(a,k)*binomial(b,n-k)", "0", "n", "binomial(a + b, n)"),
        ("(-1)^k*binomial(n,k)*x/(x+k)", "0", "n", "1/binomial(n + x, n)"),
        ("binomial(n,k)*binomial(n,k-1)", "1", "n", "binomial(2*n, n + 1)"),
        ("binomial(3*k+1,k)*binomial(3*n-3*k,n-k)/(3*k+1)", "0", "n", "binomial(3*n + 1, n)"),
        ("binomial(n,k)*factorial(k)/factorial(n+1+k)", "0", "n", "4^n*factorial(n)/factorial(2*n + 1)"),
        ("binomial(n,k)*(2^k+3^k)", "0", "n", "4^n + 3^n"),
        ("binomial(n,3*k)", "0", "n", "1/3*2^n + 2/3*cos(1/3*pi*n)"),
        ("1/k", "n+1", "2*n", "harmonic_number(2*n) - harmonic_number(n)"),
        ("(-1)^k*binomial(n,k)*binomial(n+k,k)/k", "1", "n", "-2*harmonic_number(n)"),
        ("gamma(k+1/2)*gamma(n-k+1/2)/factorial(k)/factorial(n-k)", "0", "n", "pi"),
        ("binomial(x+2*k,k)*x/(x+2*k)*binomial(a+2*(n-k),n-k)", "0", "n", "binomial(2*n + a + x, n)"),
        ("binomial(2*n+1,2*k)*binomial(a+k,2*n)", "0", "n", "binomial(2*a + 1, 2*n)"),
        ("binomial(n,k)*factorial(n)/(factorial(k)*factorial(a-k)*factorial(a+n))", "0", "n", "1/gamma(a + 1)^2"),
        ("k", "0", "floor(n/2)", "1/2*(floor(1/2*n) + 1)*floor(1/2*n)"),
    ],
)
def test_answers_read_like_a_textbook(text, lower, upper, expected):
    assert ct.definite_sum(typed(text), k, typed(lower), typed(upper)).is_trivially_equal(typed(expected))


def test_a_pole_of_the_formula_is_put_right():
    answer = ct.definite_sum(typed("1/(k*(k+n))"), k, 1, oo)
    assert_cancels(answer.subs({n: 0}), -typed("pi^2/6"))


def test_the_hockey_stick_can_be_evaluated_at_an_integer_parameter():
    answer = ct.definite_sum(typed("binomial(k,a)"), k, 0, n)
    assert [answer.subs({n: 7, SR.var("a"): m}) for m in range(4)] == [8, 28, 56, 70]
