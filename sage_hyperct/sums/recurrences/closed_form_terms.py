"""The kinds of summands in a closed form. Each knows its exact values."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple, Protocol

from sage.matrix.special import companion_matrix

from ...algebra.factored import Factored
from ...terms.exact_values import Constants, Summands
from .petkovsek import Solution, constants_line
from .sequences import Hyper, collected, kernel_product


class Part(Protocol):
    """A sequence in ``m >= 0``. At a pole its value is 0."""

    def value(self, constants: Constants, m: int) -> Summands:
        """Return the exact value."""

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

    def last_pole(self) -> int:
        return max(c.last_pole() for c in self.solution.coordinates)

    def scaled(self, weight: Factored, constant: int) -> Part:
        return Conjugates(self.solution._replace(coordinates=[c * weight for c in self.solution.coordinates]), constant)


class Harmonic(NamedTuple):
    """A term times the sum of ``1/(i + offset)^order`` over ``0 <= i < m``; a rational offset lies in (0, 1]."""

    term: Hyper
    offset: Factored
    order: int

    def value(self, constants: Constants, m: int) -> Summands:
        field = constants.field
        total = Factored.sum(field.ring, ((self.offset + field.number(i)) ** -self.order for i in range(m)))
        return [(number, value * total) for number, value in Plain(self.term).value(constants, m)]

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
