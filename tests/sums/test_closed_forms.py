import pytest
from sage.all import QQ, SR, ZZ, oo

import sage_hyperct as ct
from sage_hyperct.sums.recurrences import multisections
from tests.helpers import assert_cancels, j, k, n, typed

PARAMETERS = {
    SR.var(name): QQ((p, q)) for name, p, q in zip("abcdx", (7, 2, 11, 13, 3), (3, 5, 7, 17, 11), strict=True)
}
DOUGALL = "(a+2*k)/a*" + "*".join(
    f"rising_factorial({t},k)/rising_factorial(1+a-({t}),k)" for t in ("a", "b", "c", "d", "1+2*a-b-c-d+n", "-n")
)


def direct(text, lower, upper, value):
    """Sage's own values, with k put in first so that gamma poles cancel in n."""
    term, (first, last) = typed(text).subs(PARAMETERS), (ZZ(typed(end).subs({n: value})) for end in (lower, upper))
    if "rising_factorial" not in text:
        return [term.subs({n: value, k: i}) for i in range(first, last + 1)]
    return [
        typed(text.replace(",k)", f",{i})")).subs({k: i}).subs(PARAMETERS).subs({n: value})
        for i in range(first, last + 1)
    ]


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


@pytest.mark.parametrize(
    ("text", "lower", "upper"),
    [
        (DOUGALL, "0", "n"),
        ("rising_factorial(a,k)*rising_factorial(b,k)*rising_factorial(-n,k)/factorial(k)"
         "/rising_factorial(c,k)/rising_factorial(1+a+b-c-n,k)", "0", "n"),
        ("rising_factorial(-n/2,k)*rising_factorial(1/2-n/2,k)/factorial(k)/rising_factorial(b+1/2,k)", "0", "n"),
        ("rising_factorial(-n,k)*rising_factorial(n+3*a,k)*rising_factorial(a,k)*(3/4)^k/factorial(k)"
         "/rising_factorial(3*a/2,k)/rising_factorial((3*a+1)/2,k)", "0", "n"),
        ("(-1)^k*binomial(n,k)^3", "0", "n"),
        ("binomial(n,k)", "0", "floor(n/2)"),
        ("binomial(n-k,k)*x^k", "0", "floor(n/2)"),
        ("binomial(n-3*k,k)", "0", "floor(n/4)"),
        ("binomial(2*n,2*k)", "0", "n"),
        ("k^2*binomial(n,k)*(-1)^k", "0", "n"),
        ("k*binomial(n,k)*I^k", "0", "n"),
        ("binomial(n,k)*cos(2*pi*k/3+1)", "0", "n"),
        ("binomial(n,k)*(k+pi)*pi^k*sqrt(2)", "0", "n"),
        ("binomial(n+k,3+2*k)*binomial(2*k,k)*(-1)^k/(k+1)", "0", "n"),
        ("binomial(n+1,k)/2^(n+1)-binomial(n,k)/2^n", "0", "n"),
        ("binomial(-n,k)*(-1)^k", "0", "n+2"),
        ("(-1)^k*binomial(n+3,n+k)*binomial(n+5,5+k)*binomial(8,3+k)", "-n", "n"),
        ("1/(k^2+sqrt(5)*k-1)", "0", "n"),
        ("1/(n*(k+1)+1)-1/(n*k+1)", "0", "n"),
        ("1/((k+7/2)*(k+8))", "1", "n"),
        ("(n+1)/(n+k)+1/(k+a)^2", "1", "n"),
        ("1/(n+2*k+1)", "0", "n"),
        ("(-1)^k/k", "1", "n"),
        ("1/(k^2+1)", "0", "n"),
        ("k", "n", "5"),
        ("k^2", "ceil(n/3)", "n-floor(n/2)"),
        ("binomial(n,k)*factorial(k)", "0", "3"),
        ("binomial(n,k)*(-1)^k/(k+1)/(k+2)*k", "1", "n-1"),
    ],
)  # fmt: skip
def test_against_direct_summation(text, lower, upper):
    span = (k, typed(lower), typed(upper))
    answer, terms = ct.definite_sum(typed(text), span, n), ct.sum_recurrence(typed(text), n, span).terms(8)
    for value in range(8):
        for ours in (answer.subs({n: value}), SR(terms[value])):
            assert_cancels(-ours.subs(PARAMETERS), *direct(text, lower, upper, value), 1, -1)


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


def test_a_pole_of_the_formula_is_put_right():
    answer = ct.definite_sum(typed("1/(k*(k+n))"), k, 1, oo)
    assert_cancels(answer.subs({n: 0}), -typed("pi^2/6"))


@pytest.mark.parametrize(
    "text",
    ["binomial(n,k)^3", "1/binomial(n,k)", "binomial(3*n,k)", "(-1)^k*factorial(n)/factorial(k)",
     "binomial(n,k)*binomial(n+k,k)*x^k", "binomial(n,k)/(k^2+1)", "binomial(n,k)^6", "binomial(n,k)*factorial(n-k)"],
)  # fmt: skip
def test_no_closed_form_carries_the_recurrence(text):
    with pytest.raises(ct.NoClosedFormError) as caught:
        ct.definite_sum(typed(text), k, 0, n)
    assert_cancels(-SR(caught.value.recurrence.term(9)).subs(PARAMETERS), *direct(text, "0", "n", 9))


@pytest.mark.parametrize(
    ("text", "lower", "upper"),
    [
        ("binomial(n,k)/(k-3)", "0", "n"),
        ("binomial(n,k)/(n-50)", "0", "n"),
        ("1/(2*k-n)", "0", "n"),
        ("1/(3*k-n-40)", "0", "n"),
        ("1/k-1/(k*(k+1))", "0", "n"),
        ("(k^2-1)/(k-1)", "0", "n"),
        ("1/(k+sqrt(2)*(n-7))", "0", "n"),
        ("binomial(n,k)*factorial(n-k)", "0", "n+1"),
        ("binomial(n,k)/(k+1)", "-oo", "oo"),
        ("1/binomial(n,k)", "0", "2*n"),
        ("factorial(k-2)", "0", "n"),
        ("k*(-1)^k", "1", "oo"),
        ("(-1)^k", "0", "oo"),
        ("binomial(n+k,k)", "0", "oo"),
        ("1/binomial(n+k,k)", "0", "oo"),
        ("factorial(k)*x^k", "0", "oo"),
        ("1/2^k", "-oo", "n"),
    ],
)
def test_undefined_sums(text, lower, upper):
    with pytest.raises(ct.UndefinedSumError):
        ct.definite_sum(typed(text), k, typed(lower), typed(upper))


@pytest.mark.parametrize(
    ("text", "upper", "message"),
    [
        ("binomial(n+k,k)*x^k", "oo", "depends on x"),
        ("1/factorial(k)^2", "oo", "cannot evaluate"),
        ("1/(n*k+1)", "n", "cannot find a recurrence"),
        ("1/(n-k^2+1/2)+1/(k^2-2*n^2-7)", "2*n", "cannot settle"),
    ],
)
def test_what_we_cannot_do_is_not_reported_as_proved(text, upper, message):
    with pytest.raises(ct.UnsupportedError, match=message):
        ct.definite_sum(typed(text), k, 0, typed(upper))


@pytest.mark.parametrize(
    ("text", "bounds"),
    [
        ("(2*k-n)/((n+k+1)*(-2*n+k-1)*(n+j+1))", "0 n 0 n"),
        ("1/(k+j+1)", "0 n 0 2*n"),
        ("k*j^2+n", "1 n -n n"),
        ("1/((k+1)*(j+1))", "0 n 0 n"),
        ("1/(2*k-2*j+1)", "0 n 0 n"),
        ("1/((n+k+j+1)*(j+2*k+1))", "0 n 0 n"),
        ("1/((k+j+1)*(j+n+1))", "0 2*n 0 n"),
        ("1/((k+j+1)*(j+n-k+1))", "0 n 0 n"),
        ("1/((k+j+1)*(j+n+1))", "0 n 0 2"),
        ("1/(k+j+1)", "n 3 0 n"),
        ("(k-j)/((k+j)^2+1)", "0 n 0 n"),
        ("1/(k+j+a)", "0 n 0 n"),
    ],
)
def test_double_sums(text, bounds):
    a, b, c, d = map(typed, bounds.split())
    terms = ct.sum_recurrence(typed(text), n, (k, a, b), (j, c, d)).terms(13)
    for value in (0, 1, 2, 7, 12):
        rows, columns = (range(ZZ(p.subs(n=value)), ZZ(q.subs(n=value)) + 1) for p, q in ((a, b), (c, d)))
        term = typed(text).subs(PARAMETERS).subs(n=value)
        assert SR(terms[value]).subs(PARAMETERS).pyobject() == sum(
            QQ(term.subs(k=p, j=q)) for p in rows for q in columns
        )


def test_a_double_sum_whose_boundary_has_no_telescoper_is_refused():
    with pytest.raises(ct.UnsupportedError, match="no telescoper exists"):
        ct.sum_recurrence(typed("(k-j)/(k^2+j^2+1)"), n, (k, 0, n), (j, 0, n))


def test_double_sums_in_closed_form():
    assert ct.definite_sum(1 / (k + j + 1), (k, 0, n), (j, 0, n)).subs(n=2).pyobject() == QQ((37, 10))
    with pytest.raises(ct.UndefinedSumError):
        ct.definite_sum(1 / (k + j - 3), (k, 0, n), (j, 0, n))
    with pytest.raises(ct.UnsupportedError, match="rational functions"):
        ct.definite_sum(typed("binomial(k,j)"), (k, 0, n), (j, 0, n))


def test_the_hockey_stick_can_be_evaluated_at_an_integer_parameter():
    answer = ct.definite_sum(typed("binomial(k,a)"), k, 0, n)
    assert [answer.subs({n: 7, SR.var("a"): m}) for m in range(4)] == [8, 28, 56, 70]


def test_no_closed_form_with_two_parameters_and_interlaced_solutions():
    """Jensen's sum equals the sum of binomial(x + a - k, n - k)*2^k, which has no closed form."""
    with pytest.raises(ct.NoClosedFormError, match="for generic a, x"):
        ct.definite_sum(typed("binomial(x+2*k,k)*binomial(a-2*k,n-k)"), k, 0, n)


def test_sections_inherit_the_solutions_that_a_search_of_them_finds(monkeypatch):
    """The bound splits n modulo 3, and the recurrence of order 2 has the solutions 2^n and 3^n."""
    text, upper = "binomial(n,k)*(1+2^k)+k", "n+floor(n/3)"
    inherited = ct.definite_sum(typed(text), k, 0, typed(upper))
    monkeypatch.setattr(multisections, "_inherited_solutions", lambda *_: {})
    searched = ct.definite_sum(typed(text), k, 0, typed(upper))
    for value in range(9):
        assert inherited.subs({n: value}) == searched.subs({n: value}) == sum(direct(text, "0", upper, value))


def test_a_longer_period_with_countless_candidates_is_given_up():
    term = typed("(-1)^k*binomial(2*n-k+1,2*k)/binomial(-k-n,2*k-1)/factorial(k+3)")
    with pytest.raises(ct.NoClosedFormError):
        ct.definite_sum(term, k, 2, n)
