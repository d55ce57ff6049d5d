"""The proved recurrence of a sum: telescope each segment, and add up what is left at its ends."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ...algebra.factored import Factored
from ...algebra.polynomials import Polynomial, integer_roots
from ...errors import NoTelescoperError, UnsupportedError
from ...relations.dependence import Strategy
from ...size_limits import check_limit
from ...telescoping.reduction_ct import reduction_ct
from ...telescoping.remainders import Remainders, common_tower
from ...telescoping.shifted_terms import expanded_certificate
from ...terms.exact_values import Constants, Summands, Value, scaled
from ...terms.fields import Field
from ...terms.products import Product
from ...terms.term import Term
from ..geometry.bounds import Bound, Range, extreme, ordered_from
from ..geometry.cutting import Segment, Strip, Sum, cut, strips_sum
from ..geometry.lines import Threshold, trimmed
from ..recurrences.sequences import ByResidue
from ..series.convergence import limit_at_infinity, require_convergence
from .direct_summation import direct_sum

_GUARDS = 2


class Step(NamedTuple):
    """One segment's part in a proof: ``L(product)`` is the difference of ``certificate`` (a multiple) on ``core``."""

    segment: Segment
    certificate: Factored
    core: Range
    ends: ByResidue


@dataclass
class Derived:
    """A sequence ``S`` with ``sum(coefficients[i](n) * S(n + i)) = rhs(n)`` for all ``n >= threshold``."""

    constants: Constants
    coefficients: Sequence[Polynomial]
    rhs: ByResidue
    threshold: int
    direct: Callable[[int], Summands]
    steps: Sequence[Step] = ()
    points: ByResidue = field(default_factory=ByResidue)
    _values: dict[int, Value] = field(default_factory=dict)

    @property
    def order(self) -> int:
        """The order of the recurrence."""
        return len(self.coefficients) - 1

    def weights(self, n: int) -> list[Factored]:
        """Return the coefficients at ``n``."""
        return [Factored(c).at(n) for c in self.coefficients]

    def determined_from(self) -> int:
        """Return the first ``n`` from which on every ``S(n + order)`` follows from the values before it."""
        return max([self.threshold, *(root + 1 for root in integer_roots(self.coefficients[-1]))])

    def value(self, n: int) -> Value:
        """Return ``S(n)``, by the recurrence wherever it applies."""
        check_limit("distance", n)
        for i in () if n in self._values else range(min(n, self.threshold), n + 1):
            if i not in self._values:
                total = self.constants.total(self._summands(i))
                self._values[i] = {number: Field.tidy(coefficient) for number, coefficient in total.items()}
        return self._values[n]

    def _summands(self, n: int) -> Summands:
        base = n - self.order
        if base < self.threshold or not (weights := self.weights(base))[-1]:
            return self.direct(n)
        known = [
            s for i, w in enumerate(weights[:-1]) if w for s in scaled(self._values[base + i].items(), -Field.tidy(w))
        ]
        return scaled([*self.rhs(base), *known], weights[-1] ** -1)

    def residue(self, n: int, values: Callable[[int], Summands]) -> Summands:
        """Return summands of the left side minus the right side."""
        left = [s for i, weight in enumerate(self.weights(n)) if weight for s in scaled(values(n + i), weight)]
        return left + scaled(self.rhs(n), -self.constants.field.one)

    def settle(self, start: int) -> None:
        """Look for poles below the threshold; then, as a guard against our own faults, compare with direct summation."""
        check_limit("distance", self.threshold - start)
        for n in range(start, self.threshold):
            self.value(n)
        sums = {
            n: self.direct(n)
            for n in range(self.threshold, self.threshold + self.order + max(_GUARDS, self.rhs.period))
        }
        for n in list(sums)[: len(sums) - self.order]:
            if not self.constants.probably_zero(self.residue(n, sums.__getitem__)):
                raise AssertionError(f"the derived recurrence fails at {n}; please report this sum")
        self.direct = _remembering(sums, self.direct)


def _remembering(known: dict[int, Summands], direct: Callable[[int], Summands]) -> Callable[[int], Summands]:
    return lambda n: known[n] if n in known else direct(n)


def derive(constants: Constants, sums: Sequence[Sum], start: int) -> Derived:
    """Return the recurrence of the total of some sums."""
    threshold, ring = Threshold(max(start, 0)), constants.field.ring
    pieces = [cut(total, threshold) for total in sums]
    segments = [segment for found, _ in pieces for segment in found]
    points = strips_sum(constants, (strip for _, strips in pieces for strip in strips), threshold)
    for product, span in segments:
        if span.stop is None:
            require_convergence(product, threshold)
    try:
        coefficients, certificates = _telescoped(segments) if segments else ([ring.one()], [])
    except NoTelescoperError as error:
        for n in range(start, threshold.value):  # a pole is the better answer
            direct_sum(constants, sums, n)
        raise UnsupportedError(f"cannot find a recurrence for the sum, since {error}") from error
    steps = [_step(constants, s, coefficients, c, threshold) for s, c in zip(segments, certificates, strict=True)]
    rhs = points.applied([Factored(c) for c in coefficients])
    for step in steps:
        rhs = rhs.plus(step.ends)
    threshold.note(rhs.regular_from())
    derived = Derived(
        constants, coefficients, rhs, threshold.value, lambda n: direct_sum(constants, sums, n), steps, points
    )
    derived.settle(start)
    return derived


def _telescoped(segments: Sequence[Segment]) -> tuple[list[Polynomial], list[Factored]]:
    terms = [Term.of(segment.product) for segment in segments]
    coefficients = reduction_ct(terms, Strategy()).coefficients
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
