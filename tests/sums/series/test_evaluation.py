import pytest
from sage.all import oo

import sage_hyperct as ct
from tests.helpers import assert_cancels, k, n, typed


@pytest.mark.parametrize(
    ("text", "lower", "expected"),
    [
        ("1/((2*k+1)^2-4)^2", 0, "pi^2/64"),
        ("1/k^3+1/(k*(k+1))", 1, "zeta(3)+1"),
        ("(-1)^k/(2*k+1)", 0, "pi/4"),
        ("1/((3*k+1)*(k+1))", 0, "sqrt(3)*pi/12+3*log(3)/4"),
        ("1/((6*k+5)*(4*k+3))", 0, "(psi(5/6)-psi(3/4))/2"),
        ("1/(k^2+1)", -oo, "pi*coth(pi)"),
        ("1/(k+a)^3", 0, "-psi(2,a)/2"),
        ("1/(k*2^k)", 1, "log(2)"),
        ("1/((2*k+1)*9^k)", 0, "3*log(2)/2"),
        ("1/(k^2*2^k)", 1, "pi^2/12-log(2)^2/2"),
        ("k^2*x^k/factorial(k)", 0, "x*(x+1)*exp(x)"),
        ("(-1)^k*k/factorial(2*k+1)", 0, "(cos(1)-sin(1))/2"),
        ("1/binomial(2*k,k)", 0, "4/3+2*sqrt(3)*pi/27"),
        ("binomial(2*k,k)*(-1/4)^k", 0, "1/sqrt(2)"),
        ("binomial(2*k,k)/(k+1)/4^k", 0, "2"),
        ("binomial(2*k,k)^2/16^k/(k+1)", 0, "4/pi"),
        ("binomial(2*k,k)^2/16^k/(k+1)/(k+2)", 0, "16/(9*pi)"),
        ("1/(k^2*binomial(2*k,k))", 1, "pi^2/18"),
        ("binomial(2*k,k)/(2*k+1)/16^k", 0, "pi/3"),
        ("binomial(2*k,k)/k/4^k", 1, "2*log(2)"),
        ("(-1)^k/binomial(2*k,k)", 0, "4/5-4*sqrt(5)*log((1+sqrt(5))/2)/25"),
        ("binomial(1/2,k)^2", 0, "4/pi"),
        ("k*factorial(k-1/2)^2/factorial(k+1)^2", 0, "4*pi-12"),
    ],
)
def test_series(text, lower, expected):
    assert_cancels(ct.definite_sum(typed(text), k, lower, oo), -typed(expected))


@pytest.mark.parametrize(
    ("text", "lower", "upper", "start", "expected"),
    [
        ("binomial(n,k)^2", "-oo", "oo", 0, "binomial(2*n,n)"),
        ("factorial(n+k)/factorial(k)^2/factorial(n-k)*(-1)^k", "-oo", "oo", 0, "(-1)^n"),
        ("binomial(n+k,k)/3^k", "0", "oo", 0, "(3/2)^(n+1)"),
        ("1/binomial(n+k,k)", "0", "oo", 2, "n/(n-1)"),
        ("binomial(k,n)/factorial(k)", "0", "oo", 0, "e/factorial(n)"),
        ("binomial(2*k+n,k)/8^k", "0", "oo", 0, "sqrt(2)*(4-2*sqrt(2))^n"),
        ("1/(k*(k+n))", "1", "oo", 1, "harmonic_number(n)/n"),
        ("2^k", "-oo", "n", 0, "2^(n+1)"),
        ("k/2^k", "n", "oo", 0, "(n+1)*2^(1-n)"),
        ("gamma(k+1/2)*gamma(k+n+1/2)/factorial(k)/factorial(k+n+1)", "0", "oo", 0, "2*gamma(n+1/2)/gamma(n+3/2)"),
    ],
)
def test_infinite_ranges_with_n(text, lower, upper, start, expected):
    answer = ct.definite_sum(typed(text), k, typed(lower), typed(upper), start=start)
    for value in range(start, start + 6):
        assert_cancels(answer.subs({n: value}), -typed(expected).subs({n: value}))


@pytest.mark.parametrize(
    ("text", "upper", "message"),
    [
        ("binomial(n+k,k)*x^k", "oo", "depends on x"),
        ("1/(n*k+1)", "n", "cannot find a recurrence"),
        ("1/(n-k^2+1/2)+1/(k^2-2*n^2-7)", "2*n", "cannot settle"),
    ],
)
def test_what_we_cannot_do_is_not_reported_as_proved(text, upper, message):
    with pytest.raises(ct.UnsupportedError, match=message):
        ct.definite_sum(typed(text), k, 0, typed(upper))
