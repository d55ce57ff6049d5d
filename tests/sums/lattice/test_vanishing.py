import pytest

from sage_hyperct.relations.dependence import Strategy
from sage_hyperct.sums.lattice.vanishing import Vanishing
from tests.sums.lattice.totals import on_total

RIGHT = "2^(n-m)*binomial(n,m)"


@pytest.mark.parametrize(
    ("extra", "counterexample"),
    [
        ("0", None),
        ("binomial(m,20)", (0, 20)),
        ("kronecker_delta(n,17)*kronecker_delta(m,9)", (17, 9)),
        ("kronecker_delta(n,3*m+25)", (25, 0)),
        ("kronecker_delta(m,2*n+25)*n", (1, 27)),
        ("binomial(n,m)*binomial(m,12)*(1+(-1)^(n+m+1))", (13, 12)),
        ("2*floor(n/2)-n+(1-(-1)^n)/2", None),
        ("binomial(2*m,m)-4^m*gamma(m+1/2)/sqrt(pi)/factorial(m)", None),
    ],
)
def test_the_first_point_at_which_a_total_is_not_zero(extra, counterexample):
    def decide(total):
        return Vanishing(total, Strategy()).counterexample

    assert on_total("binomial(n,k)*binomial(k,m)", "k 0 n", "nm", decide, f"{RIGHT}+{extra}") == counterexample


def test_a_difference_that_starts_where_the_leading_coefficient_vanishes():
    def decide(total):
        return Vanishing(total, Strategy()).counterexample

    assert on_total("binomial(n,k)*binomial(k,m+20)", "k 0 n", "nm", decide) == (20, 0)
