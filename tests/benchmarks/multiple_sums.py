"""Telescopers of multiple sums and of a harmonic sum, beside the iterated ``ct`` of ore_algebra."""

from sage.all import SR, ZZ, lcm, matrix

import sage_hyperct as ct
from sage_hyperct.modules.summands import read_summand
from tests.benchmarks.measure import describe, measure
from tests.benchmarks.peers import ore_algebra_fingerprint
from tests.benchmarks.tables import seconds
from tests.helpers import n, typed

SUMMANDS = {
    "apery_schmidt_strehl": ("binomial(n,k)*binomial(n+k,k)*binomial(k,j)^3", "k j"),
    "carlitz_first": ("binomial(k+j,k)*binomial(n-k,j)*binomial(n-j,n-k-j)", "k j"),
    "petkovsek_wilf_zeilberger": (
        "(-1)^(n+k+j)*binomial(n,k)*binomial(n,j)*binomial(n+j,j)*binomial(n+k,k)*binomial(2*n-k-j,n)",
        "k j",
    ),
    "trinomial_squares": ("(factorial(n)/(factorial(k)*factorial(j)*factorial(n-k-j)))^2", "k j"),
    "ahlgren_third": ("(1+3*(n-2*k)*harmonic_number(k))*binomial(n,k)^3", "k"),
    "domb_triple": ("(factorial(n)/(factorial(k)*factorial(j)*factorial(i)*factorial(n-k-j-i)))^2", "k j i"),
}
_OUR_LIMIT = 60


def ore_algebra_job(term, summed):
    """The peer starts from an annihilating ideal, which is found before its clock starts."""
    from ore_algebra import OreAlgebra

    summand, last = read_summand(term, (n, *summed)), len(summed)
    keys, ring = summand.basis(range(last + 1)), ZZ[summand.field.ring.variable_names()]
    algebra = OreAlgebra(ring, *(f"S{name}" for name in ring.variable_names()))
    rows, powers = [summand.start], [algebra.gen(last) ** i for i in range(len(keys) + 1)]
    for _ in keys:
        rows.append(summand.shift(rows[-1], last))
    targets = [(rows.pop(), powers.pop()), *((summand.shift(summand.start, i), algebra.gen(i)) for i in range(last))]
    relations = []
    for row, shift in targets:
        system = matrix([[r.get(key, summand.field.zero).fraction() for key in keys] for r in (*rows, row)])
        weights = system.left_kernel().gen(0)
        weights *= lcm([w.denominator() for w in weights])
        polynomials = [summand.field.ring(w) for w in weights]
        scale = lcm([p.denominator() for p in polynomials])
        relations.append(sum(ring(scale * p) * s for p, s in zip(polynomials, (*powers, shift), strict=True)))

    def job():
        generators = relations
        for _ in summed:
            operators = generators[0].parent()
            generators = operators.ideal(generators).ct(operators.gens()[-1] - 1, certificates=False)
        return generators

    return job


def _verified(result):
    assert result.verify()
    return describe(result.telescoper)


def rows(tables):
    """Yield the header and the rows."""
    yield "Summand", "Telescoper", "With certificates", "ore_algebra", "Ratio", "Order"
    for name, (text, names) in SUMMANDS.items():
        if tables.wanted(name):
            yield name, *_cells(tables, typed(text), tuple(map(SR.var, names.split())))


def _cells(tables, term, summed):
    plain = measure(lambda: ct.telescoper(term, n, summed), describe, _OUR_LIMIT)
    full = measure(lambda: ct.creative_telescoping(term, n, summed), _verified, _OUR_LIMIT)
    assert plain.facts == full.facts
    cell, theirs = "not run", None
    if "ore_algebra" in tables.peers:
        cell, theirs = tables._rival(None, ore_algebra_job(term, summed), ore_algebra_fingerprint, plain.facts[0])
    ratio = f"{theirs / plain.seconds:.1f}" if theirs else ""
    return seconds(plain.seconds), seconds(full.seconds), cell, ratio, plain.facts[1][0]
