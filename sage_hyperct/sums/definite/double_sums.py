"""Double sums of rational functions over a box: the boundary terms are single sums."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...algebra.ore import make_operator, renamed
from ...algebra.polynomials import Polynomial
from ...errors import NoTelescoperError, UnsupportedError
from ...relations.dependence import Strategy
from ...telescoping.trivariate import trivariate_ct
from ...terms.atoms import Expression
from ...terms.exact_values import Constants, Summands
from ...terms.term import Term
from ..geometry.bounds import Range, ordered_from
from ..geometry.cutting import Sum
from ..geometry.lines import Threshold
from ..recurrences.closed_forms import closed_form, plain_terms
from .direct_summation import direct_sum
from .rectangle_boundaries import add_boundary_sums
from .rectangles import Box, DoubleSum, J, K, free_of_zeros_from
from .single_sums import DerivedSum, derive

_SEARCH_FOR_POLES = 12


class Boundary(NamedTuple):
    """For a proof: ``L(f)`` is the difference of ``g`` in ``k`` plus that of ``h`` in ``j``, and sums to ``sums``."""

    coefficients: Sequence[Polynomial]
    g: Expression
    h: Expression
    sums: Sequence[Sum]


def derive_double(
    constants: Constants, double: DoubleSum, others: Sequence[Sum], start: int
) -> tuple[DerivedSum, Boundary | None]:
    """Return the recurrence of a double sum plus some single sums."""
    box = Box(constants, double)
    for axis, (first, stop) in zip((K, J), box.sides, strict=True):
        if first.slope == stop.slope:
            return derive(constants, [*box.slices(axis, (first, stop)), *others], start), None
    threshold = Threshold(max(start, 0))
    boundary_data: Boundary | None = None
    if shrinking := [ordered_from(stop, first) for first, stop in box.sides if first.slope > stop.slope]:
        coefficients, inner = [constants.field.ring.one()], list(others)
        threshold.note(min(shrinking))
    else:
        boundary_data = _telescoped(box, threshold, start)
        coefficients, inner = (
            list(boundary_data.coefficients),
            [*boundary_data.sums, *_applied(boundary_data.coefficients, others)],
        )
    right = derive(constants, inner, max(threshold.value, derive(constants, others, start).threshold))
    try:
        form = closed_form(right, harmonic=False)
    except UnsupportedError:
        form = None

    def direct(n: int) -> Summands:
        return box.direct(n) + direct_sum(constants, others, n)

    if form is not None and not any((split := plain_terms(form))[1]):
        derived = DerivedSum(
            constants, coefficients, split[0], max(right.threshold, form.threshold, split[0].regular_from()), direct
        )
    else:
        ring = constants.field.operators()
        product = make_operator(ring, right.coefficients) * make_operator(ring, coefficients)
        composed = [
            renamed(c.numerator() * ~c.denominator().constant_coefficient(), constants.field.ring)
            for c in product.list()
        ]
        derived = DerivedSum(constants, composed, right.rhs, right.threshold, direct)
    derived.settle(start)
    return derived, boundary_data


def _telescoped(box: Box, threshold: Threshold, start: int) -> Boundary:
    closed = [(first, stop.plus(-1)) for first, stop in box.sides]
    for divisor in box.divisors:
        if (free_from := free_of_zeros_from(divisor, closed)) is None:
            for n in range(start, start + _SEARCH_FOR_POLES):
                box.direct(n)
            raise UnsupportedError(
                f"cannot settle whether the denominator {box.field.expression(divisor)} vanishes in the range"
            )
        threshold.note(free_from)
    try:
        coefficients, witnesses = trivariate_ct(Term.of(box.product), Strategy(), record=True)
    except NoTelescoperError as error:
        raise UnsupportedError(f"cannot find a recurrence for the sum, since {error}") from error
    g, h = (witness.summands() for witness in witnesses)  # type: ignore[attr-defined]
    add_boundary_sums(box, [renamed(c, box.field.ring) for c in coefficients], g, h, threshold)
    first, second = (
        sum(map(box.field.pretty, pieces), 0 * box.product.constant) * box.product.constant for pieces in (g, h)
    )
    return Boundary([renamed(c, box.plane.ring) for c in coefficients], first, second, box.sums())


def _applied(coefficients: Sequence[Polynomial], sums: Sequence[Sum]) -> list[Sum]:
    """Apply an operator to single sums."""
    return [
        Sum([p.shift(i).scaled(coefficient) for p in products], Range(*(bound and bound.at_shift(i) for bound in span)))
        for products, span in sums
        for i, coefficient in enumerate(coefficients)
        if coefficient
    ]
