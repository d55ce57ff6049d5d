"""The recurrences of a sequence's residue classes, and the periods that are worth trying."""

from __future__ import annotations

from itertools import islice
from math import lcm
from typing import NamedTuple

from ...algebra.factored import Factored
from ...algebra.ore import make_operator, renamed
from ...algebra.polynomials import Polynomial, common_divisor
from ...algebra.tower import tower_for
from ...relations.dependence import companion, endless_relation
from ...relations.vectors import Orbit, ShiftMatrix, Vector
from .petkovsek import Search, constants_line, newton_edges
from .recursive_sequences import Derived
from .sequences import Hyper

_LARGEST_PERIOD = 12
_MOST_CANDIDATES = 500


class Section(NamedTuple):
    """The recurrence in ``m`` of one residue class, valid from ``m = first`` on; ``solutions`` if known, else ``search``."""

    coefficients: list[Factored]
    right: list[Hyper]
    first: int
    period: int
    residue: int
    solutions: list[Hyper] | None
    search: Search


def _interlacings(derived: Derived) -> set[int]:
    """Interlaced solutions show as whole orbits of roots of unity among the roots of a characteristic polynomial."""
    line, found = constants_line(derived.constants.field), set()
    for slope, polynomial in newton_edges([line.polynomial(Factored(c)) for c in derived.coefficients]):
        for period in range(2, polynomial.degree() + 1):
            parts = (line.function(line.ring(polynomial.list()[i::period])).rest for i in range(period))
            if (slope * period).denominator() == 1 and common_divisor(parts).degrees()[0]:
                found.add(period)
    return found


def longer_periods(derived: Derived) -> list[int]:
    """Return the multiples of the right side's period on which a closed form can appear."""
    base = derived.rhs.period
    found = _interlacings(derived) if derived.order > 1 else set()
    periods = {lcm(base, period) for period in (*found, lcm(*found))}
    return sorted(period for period in periods if base < period <= max(_LARGEST_PERIOD, derived.order))


def _multiple(derived: Derived, period: int) -> list[Polynomial]:
    """Return the coefficients of the least left multiple that is a polynomial in the shift by ``period``."""
    if period == 1:
        return list(derived.coefficients)
    scalars = tower_for(map(Factored, derived.coefficients), 1, always=[0]).scalars
    shift = ShiftMatrix(scalars, companion([renamed(c, scalars) for c in derived.coefficients]))
    vectors = Orbit(scalars, Vector({(0, 0): scalars.one()}, {}), shift.advance).vectors()
    relation = endless_relation(scalars, islice(vectors, 0, None, period))
    return [renamed(c, derived.constants.field.ring) for c in relation]


def _on_class(coefficients: list[Polynomial], period: int, residue: int) -> list[Factored]:
    return [Factored(c).at(period * c.parent().gen(0) + residue) for c in coefficients]


def _search_on(derived: Derived, period: int, coefficients: list[Factored]) -> Search:
    """Only the right side's own period takes part in the proof that there is no closed form; others may give up."""
    return Search(derived.constants.field, coefficients, _MOST_CANDIDATES if period > derived.rhs.period else None)


def _inherited_solutions(derived: Derived, period: int) -> dict[int, list[Hyper]]:
    """
    Sections of the full order have only the sections of the solutions on the period that interlacing needs.

    Searching a longer period would meet a multiple of the singularities, and exponentially more candidates.
    """
    core = lcm(*(length for length in _interlacings(derived) if period % length == 0))
    if core == period:
        return {}
    coefficients, known = _multiple(derived, core), {}
    for residue in range(core):
        search = _search_on(derived, period, _on_class(coefficients, core, residue))
        solutions = list(search.solutions())
        if search.is_complete() and all(solution.modulus is None for solution in solutions):
            terms = [Hyper(solution.kernel, solution.coordinates[0]) for solution in solutions]
            for step in range(period // core):
                known[residue + core * step] = [term.section(period // core, step) for term in terms]
    return known


def sections_of(derived: Derived, period: int) -> list[Section]:
    """Return the recurrence of each residue class."""
    field, threshold, rhs = derived.constants.field, derived.threshold, derived.rhs
    coefficients = _multiple(derived, period if derived.order else 1)
    if period > 1 and derived.order:
        spread = [c if i == 0 else 0 * c for c in coefficients for i in range(period)]
        operator = make_operator(field.operators(), derived.coefficients)
        cofactor = make_operator(field.operators(), spread).right_quo_rem(operator)[0]
        pairs = ((renamed(c.numerator(), field.ring), renamed(c.denominator(), field.ring)) for c in cofactor.list())
        coprime = ((above, Factored(below) ** -1) for above, below in pairs)
        weights = [Factored(above * inverse.rest, inverse.factors) for above, inverse in coprime]
        threshold = max(threshold, *(weight.last_pole() + 1 for weight in weights))
        rhs = rhs.applied(weights)
    known = _inherited_solutions(derived, period) if period > 1 and len(coefficients) - 1 == derived.order > 1 else {}
    sections = []
    for residue, right in enumerate(rhs.refined(period).classes):
        own, first = _on_class(coefficients, period, residue), -((residue - threshold) // period)
        sections.append(
            Section(own, right, first, period, residue, known.get(residue), _search_on(derived, period, own))
        )
    return sections
