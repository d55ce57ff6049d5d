"""Double sums of rational functions over a box: the boundary terms are single sums."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product as cartesian
from typing import NamedTuple

from ..algebra.factored import Factored
from ..algebra.ore import make_operator, renamed
from ..algebra.partial_fractions import Parts
from ..algebra.polynomials import Polynomial, integer_roots, rational_components, total_degree, translated
from ..algebra.shift_equivalence import center
from ..algebra.tower import tower_for
from ..errors import NoTelescoperError, UndefinedSumError, UnsupportedError
from ..reduction.reducer import Reducer
from ..relations.dependence import Strategy
from ..telescoping.trivariate import trivariate_ct
from ..terms.atoms import Expression
from ..terms.fields import Field
from ..terms.products import Product
from ..terms.reader import read_products
from ..terms.similarity import merged
from ..terms.term import Term
from ..terms.values import point, value_at
from .closed_forms import closed_form, plain_terms
from .constants import Constants, Summands
from .cutting import Sum, divisors
from .derivation import Derived, derive
from .direct import direct_sum
from .places import Threshold, boundary, has_one_sign, keep_outside, trimmed, zero_line
from .ranges import Bound, Range, extreme, ordered_from

N, K, J = 0, 1, 2
_MARGINS = (0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64)
_STARTS = (0, 1, 2, 4, 8, 16, 32, 64, 128)
_SEARCH_FOR_POLES = 12
_POINT = Range(Bound.constant(0), Bound.constant(1))

Side = tuple[Bound, Bound]  # first <= x < stop


class DoubleSum(NamedTuple):
    """The sum of a rational ``summand`` over ``k`` and ``j`` in two ranges."""

    summand: Expression
    j: Expression
    spans: tuple[Range, Range]


class Boundary(NamedTuple):
    """For a proof: ``L(f)`` is the difference of ``g`` in ``k`` plus that of ``h`` in ``j``, and sums to ``sums``."""

    coefficients: Sequence[Polynomial]
    g: Expression
    h: Expression
    sums: Sequence[Sum]


class _Box:
    def __init__(self, constants: Constants, double: DoubleSum) -> None:
        self.constants, self.plane = constants, constants.field
        self.field = Field([*self.plane.variables, double.j], self.plane.atoms, self.plane.numbers)
        products = read_products(self.field, double.summand)
        if any(p.gammas or p.binomials or not all(b.is_one() for b in p.bases) for p in products):
            raise UnsupportedError(
                f"double sums are for rational functions, and {double.summand} is not written as one"
            )
        (product,) = merged(products) or [Product.of(self.field, self.field.zero)]
        self.divisors = divisors(products)
        self.product = replace(product, divisors=frozenset(self.divisors))
        self.sides: list[Side] = [(a, b) for a, b in double.spans if a and b and a.period == b.period == 1]
        if len(self.sides) < 2:
            raise UnsupportedError("a double sum needs finite bounds without floors")
        self._sums: dict[Range, list[Factored]] = {}

    def flat(self, function: Factored, k: Bound | None, j: Bound | None) -> Factored:
        """Fix ``k``, ``j`` or both on lines; the one that stays free becomes the plane's second variable."""
        n, free, *parameters = self.plane.ring.gens()
        k, j = (free if bound is None else bound.slope * n + bound.offsets[0] for bound in (k, j))
        return function.substitute([n, k, j, *parameters], self.plane.ring)

    def rows(self, function: Factored, axis: int, lines: Side) -> Iterator[Factored]:
        """Yield the function on each of boundedly many lines on which the variable ``axis`` is fixed."""
        for step in range(int(lines[1](0) - lines[0](0))):
            line = lines[0].plus(step)
            yield self.flat(function, line if axis == K else None, line if axis == J else None)

    def add(self, functions: Iterable[Factored], span: Range) -> None:
        self._sums.setdefault(span, []).extend(functions)

    def single(self, function: Factored, span: Range, own: Iterable[Polynomial] = ()) -> Sum:
        return Sum([Product.of(self.plane, function, constant=self.product.constant, divisors=frozenset(own))], span)

    def sums(self) -> list[Sum]:
        totals = ((Factored.sum(self.plane.ring, functions), span) for span, functions in self._sums.items())
        return [self.single(total, span) for total, span in totals if total]

    def slices(self, axis: int, lines: Side) -> list[Sum]:
        """Return the single sums, along the other axis, that the summand has on these lines."""
        written = Factored(self.field.ring.one(), dict.fromkeys(self.divisors, 1))
        sums = []
        for step, below in enumerate(self.rows(written, axis, lines)):
            if not below:
                where = lines[0].plus(step).expression(self.field.variables[N])
                raise UndefinedSumError(f"the summand has a pole at {self.field.variables[axis]} = {where}")
            (row,) = self.rows(self.product.rational, axis, (lines[0].plus(step), lines[0].plus(step + 1)))
            sums.append(self.single(row, Range(*self.sides[2 - axis]), below.factors))
        return sums

    def direct(self, n: int) -> Summands:
        (first_k, stop_k), (first_j, stop_j) = ((int(a(n)), int(b(n))) for a, b in self.sides)
        places = (point(self.field, (n, k, j)) for k, j in cartesian(range(first_k, stop_k), range(first_j, stop_j)))
        values = (value.rational for place in places if (value := value_at(self.product, place)) is not None)
        total = self.flat(Factored.sum(self.field.ring, values), None, None)
        return [self.constants.split(self.single(total, _POINT).products[0])]


def _free_of_zeros_from(pole: Polynomial, sides: Sequence[Side]) -> int | None:
    """Return an ``n`` from which an irreducible polynomial provably has no integer zero in the closed box."""
    components = rational_components(pole, 3)
    for component in components:
        n, k, j, *parameters = component.parent().gens()
        if not any(component.degrees()[K : J + 1]):
            return max([0, *(root + 1 for root in integer_roots(component))])
        slopes = [component.monomial_coefficient(x) for x in (n, k, j)]
        if (
            total_degree(component) == 1
            and (component.constant_coefficient() / slopes[0].gcd(slopes[1]).gcd(slopes[2])).denominator() > 1
        ):
            return 0
        if total_degree(component) > 1 and len(components) == 1 and len(center(component, 3).invariant) == 2:
            return 0
        ends = [
            [(bound.slope * n + bound.offsets[0], sign) for bound, sign in zip(side, (1, -1), strict=True)]
            for side in sides
        ]
        for start in _STARTS:
            if total_degree(component) == 1:
                corners = [translated(component(n, a, b, *parameters), [start]) for (a, _), (b, _) in cartesian(*ends)]
                if all(
                    has_one_sign(c) and c.constant_coefficient() * corners[0].constant_coefficient() > 0
                    for c in corners
                ):
                    return start
            elif any(
                has_one_sign(translated(component(n, a + s * k, b + t * j, *parameters), [start]))
                for (a, s), (b, t) in cartesian(*ends)
            ):
                return start
    return None


def _core(box: _Box, order: int, poles: Sequence[Polynomial], threshold: Threshold) -> list[Side]:
    """Return the closed box inside all shifted ones that the poles involving ``j`` stay out of."""
    shifts = range(order + 1)
    inner = [(extreme(max, map(a.at_shift, shifts)), extreme(min, map(b.at_shift, shifts))) for a, b in box.sides]
    for margin in _MARGINS:
        sides = [(first.plus(margin), stop.plus(-margin)) for first, stop in inner]
        starts = [_free_of_zeros_from(pole, sides) for pole in poles]
        if None not in starts:
            threshold.note(*filter(None, starts))
            return sides
    raise UnsupportedError("cannot keep the poles of the certificate out of the range of the double sum")


def _crosses(pole: Polynomial, side: Side) -> bool:
    line = zero_line(pole)
    return line is not None and bool(side[0].slope < boundary(line).slope < side[1].slope)


def _without_crossing_poles(box: _Box, function: Factored, side: Side) -> tuple[Factored, Factored]:
    """
    Write a function of ``(n, k)`` as a difference plus a part that has no pole across the range of ``k``.

    The partial fractions behind the certificate can have such poles. The sum has none, so their residues cancel
    within each shift class; the identity holds for ``k`` off the integers, and by continuity on them.
    """
    if not any(_crosses(pole, side) for pole in function.poles()):
        return box.plane.zero, function
    reducer = Reducer(tower_for([function], K, always=[N]), box.plane.one)
    crossing = Parts(
        reducer.tower.zero,
        tuple(f for f in reducer.rings.decompose(function).fractions if _crosses(f.pole.factor, side)),
    )
    remainder, pieces = reducer.reduce(crossing, record=True)
    if remainder:
        raise UnsupportedError("the boundary terms of the double sum have poles inside their range")
    return reducer.together(reducer.total(pieces)), function - reducer.together(crossing)


def _boundary_sums(
    box: _Box, coefficients: Sequence[Polynomial], g: Sequence[Factored], h: Sequence[Factored], threshold: Threshold
) -> None:
    """Sum the telescoping identity over the core, and add the rims of the shifted boxes."""
    poles = list(dict.fromkeys(pole for piece in (*g, *h) for pole in piece.poles()))
    along_k, along_j = _core(box, len(coefficients) - 1, [p for p in poles if p.degrees()[J]], threshold)
    flat_poles = (renamed(p, box.plane.ring) for p in poles if not p.degrees()[J])
    low, past = trimmed(
        box.plane, Range(along_k[0], along_k[1].plus(1)), (p for p in flat_poles if not _crosses(p, along_k)), threshold
    )
    assert low is not None and past is not None
    along_k = low, past.plus(-1)
    for line in (zero_line(renamed(p, box.plane.ring)) for p in poles if not p.degrees()[J]):
        if line is not None and along_k[0].slope < boundary(line).slope < along_k[1].slope:
            sides = [boundary(line), boundary(line.moved(1))]
            keep_outside(Range(None, along_k[0].plus(1)), sides, threshold)
            keep_outside(Range(along_k[1], None), sides, threshold)
    threshold.note(ordered_from(*along_k), ordered_from(*along_j))
    signs = (-1, 1)
    box.add(
        (box.flat(piece, end, None) * sign for end, sign in zip(along_k, signs, strict=True) for piece in g),
        Range(*along_j),
    )
    edge = Factored.sum(
        box.plane.ring,
        (box.flat(piece, None, end) * sign for end, sign in zip(along_j, signs, strict=True) for piece in h),
    )
    summed, edge = _without_crossing_poles(box, edge, along_k)
    n, _, *parameters = box.plane.ring.gens()
    box.add([edge], Range(*along_k))
    box.add(
        (
            summed.substitute([n, e.slope * n + e.offsets[0], *parameters]) * s
            for e, s in zip(along_k, signs, strict=True)
        ),
        _POINT,
    )
    for i, coefficient in enumerate(coefficients):
        term = box.product.rational.shift(N, i) * coefficient
        (first_k, stop_k), (first_j, stop_j) = ((a.at_shift(i), b.at_shift(i)) for a, b in box.sides)
        for lines in ((first_k, along_k[0]), (along_k[1], stop_k)):
            box.add(box.rows(term, K, lines), Range(first_j, stop_j))
        for lines in ((first_j, along_j[0]), (along_j[1], stop_j)):
            box.add(box.rows(term, J, lines), Range(*along_k))


def derive_double(
    constants: Constants, double: DoubleSum, others: Sequence[Sum], start: int
) -> tuple[Derived, Boundary | None]:
    """Return the recurrence of a double sum plus some single sums."""
    box = _Box(constants, double)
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
        derived = Derived(
            constants, coefficients, split[0], max(right.threshold, form.threshold, split[0].regular_from()), direct
        )
    else:
        ring = constants.field.operators()
        product = make_operator(ring, right.coefficients) * make_operator(ring, coefficients)
        composed = [
            renamed(c.numerator() * ~c.denominator().constant_coefficient(), constants.field.ring)
            for c in product.list()
        ]
        derived = Derived(constants, composed, right.rhs, right.threshold, direct)
    derived.settle(start)
    return derived, boundary_data


def _telescoped(box: _Box, threshold: Threshold, start: int) -> Boundary:
    closed = [(first, stop.plus(-1)) for first, stop in box.sides]
    for divisor in box.divisors:
        if (free_from := _free_of_zeros_from(divisor, closed)) is None:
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
    _boundary_sums(box, [renamed(c, box.field.ring) for c in coefficients], g, h, threshold)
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
