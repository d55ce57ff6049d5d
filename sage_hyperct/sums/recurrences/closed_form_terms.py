"""The kinds of summands in a closed form. Each knows its exact values and its expression."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, Protocol

from sage.functions.gamma import psi
from sage.functions.log import harmonic_number
from sage.functions.trig import cos, sin
from sage.matrix.special import companion_matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.symbolic.constants import pi
from sage.symbolic.ring import SR

from ...algebra.factored import Factored
from ...algebra.polynomials import Polynomial
from ...terms.atoms import Expression, rational_value
from ...terms.exact_values import Constants, Summands
from ...terms.roots import root_expressions
from ..expressions.hypergeometric_terms import guarded, split_textbook, textbook
from .petkovsek import Solution, constants_line
from .sequences import Hyper, collected, kernel_product


class Part(Protocol):
    """A sequence in ``m >= 0``. At a pole both its value and its expression are 0."""

    def value(self, constants: Constants, m: int) -> Summands:
        """Return the exact value."""

    def expression(self, constants: Constants, first: int) -> Expression:
        """Return an expression that has these values from ``first`` on."""

    def last_pole(self) -> int:
        """Return the last pole, or -1."""

    def scaled(self, weight: Factored, constant: int) -> Part:
        """Multiply a part whose constant is 1."""


def _regular(function: Factored, m: int) -> Factored:
    try:
        return function.at(m)
    except ZeroDivisionError:
        return Factored(function.ring.zero())


class Plain(NamedTuple):
    """One hypergeometric term."""

    term: Hyper

    def value(self, constants: Constants, m: int) -> Summands:
        return [(self.term.constant, _regular(self.term.rational, m) * kernel_product(self.term.kernel, m))]

    def expression(self, constants: Constants, first: int) -> Expression:
        return textbook(constants, self.term, first)

    def last_pole(self) -> int:
        return self.term.rational.last_pole()

    def scaled(self, weight: Factored, constant: int) -> Part:
        return Plain(self.term.times(weight)._replace(constant=constant))


class Conjugates(NamedTuple):
    """The sum of a solution over the roots of its modulus."""

    solution: Solution
    constant: int

    def value(self, constants: Constants, m: int) -> Summands:
        kernel, coordinates, modulus = self.solution
        line, z = constants_line(constants.field), companion_matrix(modulus)
        traces = (line.constant((z ** (m + t)).trace()) for t in range(len(coordinates)))
        scale = kernel_product(kernel, m)
        return [(self.constant, _regular(c, m) * trace * scale) for c, trace in zip(coordinates, traces, strict=True)]

    def expression(self, constants: Constants, first: int) -> Expression:
        field, (kernel, coordinates, modulus) = constants.field, self.solution
        assert modulus is not None
        n, written = field.variables[0], [guarded(field, c, first) for c in coordinates]
        rational, scale = split_textbook(field, kernel, field.one, first)
        scale *= field.expression(rational) * constants.expressions[self.constant]
        if (turn := _turn(modulus)) is not None:
            size, angle = SR(QQ(modulus[0])).sqrt(), pi * turn
            along, across = (2 * f(angle) * size * written[1] for f in (cos, sin))
            return (
                scale
                * (1 if modulus[0] == 1 else size**n)
                * ((2 * written[0] + along) * cos(n * angle) - across * sin(n * angle))
            )
        roots = root_expressions(field, constants_line(field).function(modulus).rest)
        return scale * sum(sum(c * root**t for t, c in enumerate(written)) * root**n for root in roots)

    def last_pole(self) -> int:
        return max(c.last_pole() for c in self.solution.coordinates)

    def scaled(self, weight: Factored, constant: int) -> Part:
        return Conjugates(self.solution._replace(coordinates=[c * weight for c in self.solution.coordinates]), constant)


def _turn(modulus: Polynomial) -> Polynomial | None:
    """Return the argument over pi of the complex roots of a rational quadratic, where it is rational."""
    if modulus.degree() != 2 or modulus.base_ring() is not QQ or modulus[0] <= 0:
        return None
    turn = {0: QQ((1, 2)), 1: QQ((1, 3)), 2: QQ((1, 4)), 3: QQ((1, 6))}.get(modulus[1] ** 2 / modulus[0])
    return turn and (turn if modulus[1] <= 0 else 1 - turn)


class Harmonic(NamedTuple):
    """A term times the sum of ``1/(i + offset)^order`` over ``0 <= i < m``; a rational offset lies in (0, 1]."""

    term: Hyper
    offset: Factored
    order: int

    def value(self, constants: Constants, m: int) -> Summands:
        field = constants.field
        total = Factored.sum(field.ring, ((self.offset + field.number(i)) ** -self.order for i in range(m)))
        return [(number, value * total) for number, value in Plain(self.term).value(constants, m)]

    def expression(self, constants: Constants, first: int) -> Expression:
        n, offset, order = constants.field.variables[0], constants.field.expression(self.offset), self.order
        extra: Sequence[int] = [order] if order > 1 else []
        if rational_value(offset) == 1:
            total = harmonic_number(n, *extra)
        elif rational_value(offset) == QQ((1, 2)):
            total = 2**order * harmonic_number(2 * n, *extra) - harmonic_number(n, *extra)
        else:
            above, below = (psi(order - 1, x) if extra else psi(x) for x in (n + offset, offset))
            total = (-1) ** (order - 1) * (above - below) / ZZ(order - 1).factorial()
        return textbook(constants, self.term, first) * total

    def last_pole(self) -> int:
        return self.term.rational.last_pole()

    def scaled(self, weight: Factored, constant: int) -> Part:
        return self._replace(term=self.term.times(weight)._replace(constant=constant))


def solution_part(solution: Solution) -> Part:
    """Return the sequence that a solution stands for."""
    return (
        Plain(Hyper(solution.kernel, solution.coordinates[0])) if solution.modulus is None else Conjugates(solution, 0)
    )


def added(parts: Iterable[Part]) -> list[Part]:
    """Add the parts that differ only in their rational factors."""
    parts = list(parts)
    result: list[Part] = [Plain(term) for term in collected(p.term for p in parts if isinstance(p, Plain))]
    harmonics: dict[Any, list[Harmonic]] = {}
    conjugates: dict[Any, list[Conjugates]] = {}
    for part in parts:
        if isinstance(part, Harmonic):
            harmonics.setdefault((part.offset.key(), part.order), []).append(part)
        elif isinstance(part, Conjugates):
            conjugates.setdefault((part.solution.kernel.key(), part.solution.modulus, part.constant), []).append(part)
    result += [
        group[0]._replace(term=term) for group in harmonics.values() for term in collected(p.term for p in group)
    ]
    for first, *others in conjugates.values():
        columns = zip(first.solution.coordinates, *(p.solution.coordinates for p in others), strict=True)
        if any(sums := [Factored.sum(column[0].ring, column) for column in columns]):
            result.append(first._replace(solution=first.solution._replace(coordinates=sums)))
    return result
