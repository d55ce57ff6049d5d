"""Zeilberger's algorithm as Abramov and Le improve it (their Proposition 2 and section 4)."""

from __future__ import annotations

from collections.abc import Sequence

from ..algebra.factored import Factored
from ..algebra.ore import cleared
from ..algebra.polynomials import combined, primitive_list
from ..algebra.shift_classes import by_class
from ..algebra.univariate import Line
from ..reduction.abramov_petkovsek import abramov_petkovsek
from ..reduction.gosper import parametrized_gosper
from ..reduction.kernel import numerator_denominator
from ..relations.dependence import Strategy, least_common_left_multiple
from ..terms.term import Term
from .bounds import first_return
from .reduction_ct import Telescoped
from .remainders import K, N, Remainders, common_tower, first_not_integer_linear, refuse_obstruction
from .unexpanded_certificates import Explicit


def zeilberger(terms: Sequence[Term], strategy: Strategy, record: bool = False) -> Telescoped:
    """Return the minimal common telescoper of dissimilar terms."""
    tower = common_tower(terms)
    results = [_single(Remainders(term, tower), strategy, record) for term in terms]
    if len(results) == 1:
        return results[0]
    return Telescoped(least_common_left_multiple([result.coefficients for result in results], strategy))


def _single(source: Remainders, strategy: Strategy, record: bool) -> Telescoped:
    strategy.progress.stage("reducing the term")
    kernel, ring = source.kernel, source.kernel.ring
    pieces, remainder = abramov_petkovsek(kernel, source.shell, K)
    poles = {f: -e for f, e in (remainder * numerator_denominator(kernel)[1]).factors.items() if e < 0}
    poles = combined(poles, by_class(poles, K)[0], -1)
    refuse_obstruction(source.term.field, first_not_integer_linear(poles))
    line, shifts = Line([kernel], K, always=source.tower.others), [remainder]
    order, solution = first_return(poles) if remainder else 0, None
    while solution is None:
        strategy.progress.stage(f"trying order {order}")
        while len(shifts) <= order:
            shifts.append(shifts[-1].shift(N) * source.quotient)
        order, solution = order + 1, parametrized_gosper(line, kernel, shifts)
    coefficients = primitive_list(cleared(solution[0]))
    if not record:
        return Telescoped(coefficients)
    # For T = difference of T1 plus T2, the certificate of T is that of T2 plus L(T1).
    weights = [source.tower.flatten(c) for c in coefficients]
    summands, summed = [solution[1] * weights[-1]], Factored.sum(ring, pieces)
    for weight in weights:
        summands.append(summed * weight)
        summed = summed.shift(N) * source.quotient
    return Telescoped(coefficients, (Explicit(Factored.sum(ring, summands) / source.moved),))
