"""Maxima's Zeilberger, and the creative telescoping of ore_algebra when that can be imported."""

from sage.all import SR, ZZ, binomial, lcm

import sage_hyperct as ct
from tests.benchmarks.measure import expression_values, fingerprint
from tests.helpers import k, n


def maxima_job(term):
    from sage.interfaces.maxima_lib import maxima_lib

    text = repr(maxima_lib(term).makefact())
    return lambda: maxima_lib.eval(f"benchmark_answer: Zeilberger({text}, _SAGE_VAR_k, _SAGE_VAR_n)$")


def maxima_fingerprint(_):
    from sage.interfaces.maxima_lib import maxima_lib

    return fingerprint(expression_values(maxima_lib("benchmark_answer[1][2]").sage()))


def ore_algebra_job(term):
    from ore_algebra import OreAlgebra

    parsed = ct.HypergeometricTerm(term, n, k)
    quotients = [parsed.shift_quotient(v) for v in (n, k)]
    ring = ZZ[quotients[0].parent().variable_names()]  # over QQ, or with the parameters apart, it is far slower
    algebra, relations = OreAlgebra(ring, "Sn", "Sk"), []
    for quotient, shift in zip(quotients, algebra.gens(), strict=True):
        above, below = quotient.numerator(), quotient.denominator()
        scale = lcm(above.denominator(), below.denominator())
        relations.append(ring(scale * below) * shift - ring(scale * above))
    return lambda: algebra.ideal(relations).ct(algebra.gen(1) - 1, certificates=False)


def ore_algebra_fingerprint(answer):
    return fingerprint(expression_values(SR(str(c)) for c in answer[0].list()))


def available():
    """Return the peers that work here, by name, warmed up."""
    peers = {}
    try:
        from sage.interfaces.maxima_lib import maxima_lib

        maxima_lib.eval("load(zeilberger)$")
        maxima_lib.eval("max_ord: 100$")
        maxima_job(binomial(n, k))()
        peers["Maxima"] = maxima_job, maxima_fingerprint
    except (ImportError, RuntimeError, TypeError) as error:
        print(f"Maxima is left out: {error}")
    try:
        ore_algebra_job(binomial(n, k))()
        peers["ore_algebra"] = ore_algebra_job, ore_algebra_fingerprint
    except ImportError:
        print("ore_algebra is left out: it cannot be imported")
    return peers
