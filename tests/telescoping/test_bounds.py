"""Every bound and order in Huang's slides and in Abramov and Le."""

import pytest

import sage_hyperct as ct
from sage_hyperct.relations.exact import probable_order
from sage_hyperct.telescoping.remainders import Remainders, common_tower, joint_orbit
from sage_hyperct.terms.term import read_terms
from tests.helpers import difference, k, n, typed

T1 = "factorial(n+3*k)*factorial(n-3*k)/((5*n+3*k)*(3*n-k)*factorial(4*n-3*k)*factorial(5*n+3*k))"
T3 = "(n^4+n^3*k+2*n^2*k^2+2*n^2*k+n*k^2+2*k^3+n^2+k^2-n-k)/((n^2+k+1)*(n^2+k)*(n+2*k))*factorial(k)"


def order(term):
    """The rank of the remainders: the orders 17 and 29 without their huge operators."""
    terms = read_terms(term, (n, k))
    orbit = joint_orbit([Remainders(terms[0], common_tower(terms))], [])
    return probable_order(orbit.ring, orbit.vectors())


def uppers(term):
    return ct.upper_bound(term, n, k), ct.upper_bound(term, n, k, algorithm="apagodu-zeilberger"), order(term)


def lowers(term):
    return ct.lower_bound(term, n, k), ct.lower_bound(term, n, k, algorithm="abramov-le"), order(term)


def test_upper_bounds_of_the_slides():
    assert uppers(typed(T1)) == (9, 10, 9)
    assert ct.upper_bound(typed(T3), n, k) == order(typed(T3)) == 3
    assert ct.is_proper(typed(T1), n, k) and not ct.is_proper(typed(T3), n, k)
    with pytest.raises(ct.InputError, match="not proper"):
        ct.upper_bound(typed(T3), n, k, algorithm="apagodu-zeilberger")


@pytest.mark.parametrize(("p", "q"), [(5, 3), (2, 7), (4, 1)])
def test_the_rational_upper_bound_of_the_slides(p, q):
    term = (p**2 * k**2 + p**2 * k - p * q * k + 2 * p * n * k + n**2) / ((n + p * k + p) * (n + p * k) * (n + q * k))
    assert uppers(term) == (q, p + q, q)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1/((n+3*k+1)*(5*n-7*k)*factorial(5*n-7*k+14))", (7, 3, 17)),
        ("1/((n+5*k+1)*(5*n-12*k)*factorial(5*n-12*k+24))", (12, 5, 29)),
        *((f"1/((n-{p}*k-{p})*factorial(n-{p}*k-2))", (p, 2, p)) for p in (2, 4, 9)),
        ("1/((5*n+2*k+1)*(-3*n+5*k+5))", (5, 5, 6)),
        ("1/((n-9*k-2)*factorial(2*n+k+3))", (9, 9, 10)),
        ("1/((n+k+1)*factorial(n+5*k+2))", (1, 1, 6)),
        ("binomial(2*n-2*k,n-k)*binomial(2*k,k)/((2*k-1)*(n-8*k+1))", (8, 8, 8)),
        ("1/(3*n+7*k+2)", (7, 7, 7)),
    ],
)
def test_lower_bounds(text, expected):
    """
    The slides print 3 for Abramov and Le's bound of the second term. Their own formula gives 5: the factor
    n + 5*k + 1 shares no class with the quotient in n, so it returns only after 5 shifts.
    """
    assert lowers(typed(text)) == expected


@pytest.mark.parametrize("power", [1, 3])
@pytest.mark.parametrize("slope", [1, 2, 3, 4, 5])
def test_example_6_of_abramov_and_le(slope, power):
    plain = typed(f"1/((n-{slope}*k-2)*factorial(2*n+k+3))")
    term = difference(plain / (n * k - 1) / (n - slope * k - 2) ** (power - 1)) + plain
    assert lowers(term) == (slope, slope, slope + 1)
    result = ct.creative_telescoping(term, n, k, algorithm="zeilberger" if slope < 4 else "reduction")
    assert result.telescoper == ct.telescoper(plain, n, k) and result.verify()


def test_summable_terms_give_zero():
    term = difference(typed("binomial(n,k)/(n*k+1)"))
    assert lowers(term) == uppers(term) == (0, 0, 0)


def test_repeated_factors_and_higher_degrees():
    assert lowers(typed("1/(n+3*k)^2+1/(n+3*k+1)+1/(n+3*k+2)"))[:2] == (3, 1)
    assert ct.upper_bound(typed("factorial(k)/((n+2*k)^3+a)^2"), n, k) == 1 + 2 * 3 * 2
    assert ct.upper_bound(typed("binomial(n,k)/(k+1)"), n, k, algorithm="apagodu-zeilberger") == 1
