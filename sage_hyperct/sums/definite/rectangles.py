"""The range of a double sum, its rows, and the denominators that stay away from zero on it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product as cartesian
from typing import NamedTuple

from ...algebra.factored import Factored
from ...algebra.polynomials import Polynomial, integer_roots, rational_components, total_degree
from ...algebra.shift_equivalence import center
from ...algebra.substitutions import translated
from ...errors import UndefinedSumError, UnsupportedError
from ...terms.atoms import Expression
from ...terms.exact_values import Constants, Summands
from ...terms.fields import Field
from ...terms.products import Product
from ...terms.reader import read_products
from ...terms.similarity import merged
from ...terms.values import point, value_at
from ..geometry.bounds import Bound, Range
from ..geometry.cutting import Sum, divisors
from ..geometry.lines import has_one_sign

N, K, J = 0, 1, 2
_STARTS = (0, 1, 2, 4, 8, 16, 32, 64, 128)
POINT = Range(Bound.constant(0), Bound.constant(1))

Side = tuple[Bound, Bound]  # first <= x < stop


class DoubleSum(NamedTuple):
    """The sum of a rational ``summand`` over ``k`` and ``j`` in two ranges."""

    summand: Expression
    j: Expression
    spans: tuple[Range, Range]


class Box:
    """A rational summand in ``(n, k, j)`` with its range. It collects single sums in the plane ``(n, k)``."""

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
        return [self.constants.split(self.single(total, POINT).products[0])]


def free_of_zeros_from(pole: Polynomial, sides: Sequence[Side]) -> int | None:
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
