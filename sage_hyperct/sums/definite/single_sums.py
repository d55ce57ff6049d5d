"""The proved recurrence of a sum: telescope each segment, and add up what is left at its ends."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from math import lcm
from typing import NamedTuple

from ...algebra.factored import Factored
from ...algebra.polynomials import Polynomial
from ...errors import NoTelescoperError, UnsupportedError
from ...relations.dependence import DEFAULT, Strategy
from ...size_limits import check_limit
from ...telescoping.reduction_ct import reduction_ct
from ...telescoping.remainders import Remainders, common_tower
from ...telescoping.shifted_terms import expanded_certificate
from ...terms.exact_values import Constants
from ...terms.products import Product
from ...terms.term import Term
from ...terms.values import value_at
from ..geometry.bounds import Bound, Range, extreme, ordered_from
from ..geometry.cutting import Segment, Strip, Sum, cut
from ..geometry.lines import Ray, Threshold, form, trimmed
from ..recurrences.recursive_sequences import Derived
from ..recurrences.sequences import ByResidue, from_products
from ..series.asymptotics import limit_at_infinity
from ..series.convergence import require_convergent_sums
from .direct_summation import direct_sum


class Step(NamedTuple):
    """One segment's part in a proof: ``L(product)`` is the difference of ``certificate`` (a multiple) on ``core``."""

    segment: Segment
    certificate: Factored
    core: Range
    ends: ByResidue


@dataclass
class DerivedSum(Derived):
    """The recurrence of a sum, with what a proof prints: its segments' steps, and the total of the other points."""

    steps: Sequence[Step] = ()
    points: ByResidue = field(default_factory=ByResidue)


def derive(constants: Constants, sums: Sequence[Sum], start: int, strategy: Strategy = DEFAULT) -> DerivedSum:
    """Return the recurrence of the total of some sums."""
    threshold, ring = Threshold(max(start, 0)), constants.field.ring
    pieces = [cut(total, threshold) for total in sums]
    segments = [segment for found, _ in pieces for segment in found]
    points = strips_sum(constants, (strip for _, strips in pieces for strip in strips), threshold)
    require_convergent_sums(sums, threshold, start)
    try:
        coefficients, certificates = _telescoped(segments, strategy) if segments else ([ring.one()], [])
    except NoTelescoperError as error:
        for n in range(start, threshold.value):  # a pole is the better answer
            direct_sum(constants, sums, n)
        raise UnsupportedError(f"cannot find a recurrence for the sum, since {error}") from error
    steps = [_step(constants, s, coefficients, c, threshold) for s, c in zip(segments, certificates, strict=True)]
    rhs = points.applied([Factored(c) for c in coefficients])
    for step in steps:
        rhs = rhs.plus(step.ends)
    threshold.note(rhs.regular_from())
    derived = DerivedSum(
        constants, coefficients, rhs, threshold.value, lambda n: direct_sum(constants, sums, n), steps, points
    )
    derived.settle(start)
    return derived


def _telescoped(segments: Sequence[Segment], strategy: Strategy) -> tuple[list[Polynomial], list[Factored]]:
    terms = [Term.of(segment.product) for segment in segments]
    coefficients = reduction_ct(terms, strategy).coefficients
    strategy.progress.stage("summing the certificate at the ends of the range")
    tower = common_tower(terms)
    return [tower.flatten(c) for c in coefficients], [
        expanded_certificate(Remainders(t, tower), coefficients) for t in terms
    ]


def _step(
    constants: Constants,
    segment: Segment,
    coefficients: Sequence[Polynomial],
    certificate: Factored,
    threshold: Threshold,
) -> Step:
    """Sum the telescoping identity over the core, where all its terms are regular."""
    product, (first, stop) = segment
    assert first is not None
    shifts = range(len(coefficients))
    closed = Range(
        extreme(max, map(first.at_shift, shifts)),
        stop and extreme(min, [stop, *(stop.at_shift(i).plus(1) for i in shifts)]),
    )
    low, past = trimmed(constants.field, closed, certificate.poles(), threshold)
    assert low is not None
    high = past and past.plus(-1)
    antidifference: Product = replace(product, rational=certificate, divisors=frozenset())
    strips = [Strip(antidifference.scaled(-1), low, low.plus(1))] if certificate else []
    if high is not None:
        threshold.note(ordered_from(low, high))
        strips += [Strip(antidifference, high, high.plus(1))] if certificate else []
    elif (limit := limit_at_infinity(antidifference, threshold)) is not None:
        strips.append(Strip(limit, Bound.constant(0), Bound.constant(1)))
    for i, coefficient in enumerate(coefficients):
        if coefficient:
            weighted = product.scaled(Factored(coefficient).shift(0, -i))
            strips.append(Strip(weighted, first.at_shift(i), low, i))
            strips += [Strip(weighted, high, stop.at_shift(i), i)] if high and stop else []
    return Step(segment, certificate, Range(low, high), strips_sum(constants, strips, threshold))


def strips_sum(constants: Constants, strips: Iterable[Strip], threshold: Threshold) -> ByResidue:
    """Add up the points of strips."""
    by_period: dict[int, list[list[Product]]] = {}
    for product, first, stop, steps in strips:
        period = lcm(first.period, stop.period, int(first.slope.denominator()))
        classes = by_period.setdefault(period, [[] for _ in range(period)])
        for residue, values in enumerate(classes):
            check_limit("distance", max(stop(residue) - first(residue), 0))
            for k in range(int(first(residue)), int(stop(residue))):
                ray = Ray(constants.field, threshold, period, residue, form(first.slope * period, 0, k), steps)
                if (value := value_at(product, ray)) is not None:
                    values.append(value)
    total = ByResidue()
    for classes in by_period.values():
        total = total.plus(ByResidue(tuple(from_products(constants, values) for values in classes)))
    return total
