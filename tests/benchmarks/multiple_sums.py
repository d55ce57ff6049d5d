"""Multiple sums and a harmonic sum: the telescoper beside the iterated ``ct`` of ore_algebra, and the whole proof."""

from sage.all import SR, ZZ, lcm, matrix

import sage_hyperct as ct
from sage_hyperct.modules.summands import read_summand
from tests.benchmarks.measure import describe, measure, seconds
from tests.benchmarks.peers import ore_algebra_fingerprint
from tests.helpers import n, typed

# The summand, the upper bounds of k, j and i, which all start from 0, and the right side or its summand.
SUMS = {
    "Apery-Schmidt-Strehl": (
        "binomial(n,k)*binomial(n+k,k)*binomial(k,j)^3",
        "n k",
        "binomial(n,k)^2*binomial(n+k,k)^2",
    ),
    "Carlitz's first": ("binomial(k+j,k)*binomial(n-k,j)*binomial(n-j,n-k-j)", "n n-k", "binomial(2*k,k)"),
    "Petkovsek-Wilf-Zeilberger": (
        "(-1)^(n+k+j)*binomial(n,k)*binomial(n,j)*binomial(n+j,j)*binomial(n+k,k)*binomial(2*n-k-j,n)",
        "n n",
        "binomial(n,k)^4",
    ),
    "Squares of trinomials": (
        "(factorial(n)/(factorial(k)*factorial(j)*factorial(n-k-j)))^2",
        "n n-k",
        "binomial(n,k)^2*binomial(2*k,k)",
    ),
    "Ahlgren's third": ("(1+3*(n-2*k)*harmonic_number(k))*binomial(n,k)^3", "n", "(-1)^n"),
    "Domb's triple sum": (
        "(factorial(n)/(factorial(k)*factorial(j)*factorial(i)*factorial(n-k-j-i)))^2",
        "n n-k n-k-j",
        "binomial(n,k)^2*binomial(2*k,k)*binomial(2*n-2*k,n-k)",
    ),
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


def _proved(proof):
    assert proof


def multiple_sums(bench):
    """Yield the header and the rows."""
    peers = [name for name in bench.peers if name == "ore_algebra"]
    yield "Sum", "Telescoper", *peers, "With certificates", "Proof", "MB", "Order"
    for name, (text, bounds, right) in SUMS.items():
        if bench.wanted(name):
            ranges = [(v, 0, typed(bound)) for v, bound in zip(SR.var("k j i"), bounds.split(), strict=False)]
            yield name, *_cells(bench, peers, typed(text), ranges, typed(right))


def _cells(bench, peers, term, ranges, right):
    summed = tuple(v for v, _, _ in ranges)
    right = right.sum(*ranges[0], hold=True) if right.has(summed[0]) else right
    plain = measure(lambda: ct.telescoper(term, n, summed), describe, _OUR_LIMIT)
    full = measure(lambda: ct.creative_telescoping(term, n, summed), _verified, _OUR_LIMIT)
    assert plain.facts == full.facts
    theirs = [bench.rival(ore_algebra_job(term, summed), ore_algebra_fingerprint, plain.facts[0]) for _ in peers]
    proof = measure(lambda: ct.prove_identity(term, right, n, *ranges), _proved, _OUR_LIMIT)
    cells = (seconds(proof.seconds), round(proof.megabytes)) if proof.seconds else (f"> {_OUR_LIMIT}", "")
    return seconds(plain.seconds), *theirs, seconds(full.seconds), *cells, plain.facts[1][0]
