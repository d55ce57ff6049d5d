import pytest
from sage.all import QQ, oo

import sage_hyperct as ct
from tests.helpers import k, n, typed, x

m = typed("m")


@pytest.mark.parametrize(
    ("text", "lower", "relations"),
    [
        ("binomial(k-m+n,n)*x^k", m, []),
        ("x^k/factorial(k+n)/factorial(k+m)", 0, []),
        ("binomial(k,m)*x^k/factorial(k+n)", 0, []),
        ("x^k/((k+n)*(k+m))", 1, [n > m]),
    ],
)
def test_against_the_terms(text, lower, relations):
    answer = ct.definite_sum(typed(text), k, lower, oo, integers=[n, m], assuming=[abs(x) < 1, *relations])
    for i, j in [(1, 0), (4, 2)] + ([] if relations else [(0, 0), (1, 3)]):
        point = {n: i, m: j, x: QQ((1, 20))}
        direct = sum(typed(text).subs(point).subs({k: t}) for t in range(j if lower is m else lower, 25))
        assert float(answer.subs(point).n(100)) == pytest.approx(float(direct), rel=1e-12)


def test_a_formula_that_is_singular_on_a_wall_needs_the_relation():
    term = 1 / ((k + n) * (k + m))
    assert ct.definite_sum(term, k, 1, oo, integers=[m], assuming=n > m).subs({n: 2, m: 0}) == QQ((3, 4))
    anywhere = ct.definite_sum(term, k, 1, oo, integers=[m])
    assert float(anywhere.subs({n: 0, m: 0}).n()) == pytest.approx(float(typed("pi^2/6")))


def test_identities_for_series_with_a_harmonic_factor():
    term, right = typed("harmonic_number(k)/((k+n)*(k+n+1))"), typed("harmonic_number(n)/n")
    assert ct.prove_identity(term, right, n, (k, 1, oo), start=1)
    assert ct.prove_identity(term, right + typed("binomial(n-1,6)"), n, (k, 1, oo), start=1).counterexample == 7
    with pytest.raises(ct.HyperCTError):
        ct.prove_identity(term, right, n, (k, 1, oo))
