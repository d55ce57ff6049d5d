import pytest
from sage.all import QQ, SR, ZZ

import sage_hyperct as ct
from tests.helpers import j, k, n, typed
from tests.sums.oracle import PARAMETERS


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
