import pytest

from sage_hyperct import UndefinedSumError
from tests.sums.lattice.totals import SUMS, on_total, value_of
from tests.sums.nested_oracle import added, grid, is_close


@pytest.mark.parametrize(("term", "ranges", "names"), SUMS)
def test_the_pieces_add_up_to_the_sum(term, ranges, names):
    def compare(total):
        for point in grid(names, 6):
            assert is_close(value_of(total, total.pieces, point), added(term, ranges, **point))

    on_total(term, ranges, names, compare)


def test_equal_sums_in_other_words_cancel():
    halves = "sum(binomial(n,k),k,0,m-1,hold=True)+sum(binomial(n,k),k,m,n,hold=True)"
    assert on_total("binomial(n,k)", "k 0 n", "nm", lambda total: total.pieces, minus=halves) == []


@pytest.mark.parametrize(
    ("term", "ranges", "message"),
    [
        ("1/(k-m)", "k 0 n", "n = 0, m = 0, k = 0; its poles lie where n >= m, which assuming=m >= n \\+ 1 excludes"),
        ("kronecker_delta(k,0)/(k-2)", "k 0 n", "n = 2, m = 0, k = 2"),
        ("harmonic_number(m-k)", "k 0 n", "assuming=m >= n excludes"),
        ("1/binomial(m,k)", "k 0 n", "assuming=m >= n excludes"),
        ("1/floor(k/3)", "k m n", "assuming=m >= 3 excludes"),
        ("1/(k^2-n-m*k-5)", "k 0 n", "n = 4, m = 0, k = 3"),
    ],
)
def test_poles_are_named(term, ranges, message):
    with pytest.raises(UndefinedSumError, match=message):
        on_total(term, ranges, "nm", lambda total: None)
