"""
From a proved recurrence to a closed form, or to the proof that there is none.

A combination of hypergeometric terms that solves ``L(S) = rhs`` has one term for each similarity class of the right
side, and otherwise solutions of ``L``. Past the singularities, ``order`` values decide which combination ``S`` is.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from math import lcm
from typing import Any, NamedTuple

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector

from ..algebra.factored import Factored
from ..algebra.ore import make_operator, renamed
from ..algebra.polynomials import common_divisor, integer_roots
from ..algebra.tower import tower_for
from ..errors import UnsupportedError
from ..relations.dependence import companion, endless_relation
from ..relations.vectors import Orbit, ShiftMatrix, Vector
from .constants import Constants, Summands, Value
from .derivation import Derived
from .harmonic import harmonic_solutions
from .parts import Part, Plain, added, solution_part
from .petkovsek import Search, constants_line, newton_edges
from .rational_solutions import parametrized_solutions, twisted
from .sequences import ByResidue, Hyper, canonical

_LARGEST_PERIOD = 12


class ClosedForm(NamedTuple):
    """For ``n >= threshold`` the sequence at ``n = period*m + r`` is the sum of ``classes[r]`` at ``m``."""

    classes: list[list[Part]]
    threshold: int


class _Section(NamedTuple):
    """The recurrence in ``m`` of one residue class, valid from ``m = first`` on."""

    coefficients: list[Factored]
    right: list[Hyper]
    first: int
    period: int
    residue: int


def closed_form(derived: Derived, harmonic: bool = True) -> ClosedForm | None:
    """Return a closed form; ``None`` is a proof that no combination of hypergeometric terms is one."""
    base = derived.rhs.period
    attempts = [(base, False), *((period, False) for period in _longer_periods(derived))]
    attempts += [(period, True) for period, _ in attempts] if harmonic else []
    sections: dict[int, list[_Section]] = {}
    undecided = None
    for period, with_harmonic in attempts:
        if period not in sections:
            sections[period] = _sections(derived, period)
        try:
            solved = list(_until_failure(derived, sections[period], with_harmonic))
        except UnsupportedError as error:
            undecided = undecided or (error if (period, with_harmonic) == attempts[0] else None)
            continue
        if len(solved) == period:
            return ClosedForm([parts for parts, _ in solved], period * max(first for _, first in solved))
    if undecided is not None:
        raise undecided
    return None


def _until_failure(derived: Derived, sections: list[_Section], harmonic: bool) -> Iterator[tuple[list[Part], int]]:
    for section in sections:
        if (solved := _solve(derived, section, harmonic)) is None:
            return
        yield solved


def _longer_periods(derived: Derived) -> list[int]:
    """Interlaced solutions show as whole orbits of roots of unity among the roots of a characteristic polynomial."""
    base, line = derived.rhs.period, constants_line(derived.constants.field)
    found = set()
    if derived.order == 1:  # alternating harmonic numbers
        kernel = -canonical(-Factored(derived.coefficients[0]) / Factored(derived.coefficients[1]))[0]
        found = {2 for term in derived.rhs.classes[0] if base == 1 and term.kernel.key() == kernel.key()}
    for slope, polynomial in (
        newton_edges([line.polynomial(Factored(c)) for c in derived.coefficients]) if derived.order > 1 else ()
    ):
        for period in range(2, polynomial.degree() + 1):
            sections = (line.function(line.ring(polynomial.list()[i::period])).rest for i in range(period))
            if (slope * period).denominator() == 1 and common_divisor(sections).degrees()[0]:
                found.add(period)
    periods = {lcm(base, period) for period in (*found, lcm(*found))}
    return sorted(period for period in periods if base < period <= max(_LARGEST_PERIOD, derived.order))


def _sections(derived: Derived, period: int) -> list[_Section]:
    """Find the left multiple of the operator that is a polynomial in the shift by ``period``."""
    field, threshold = derived.constants.field, derived.threshold
    coefficients, rhs = [Factored(c) for c in derived.coefficients], derived.rhs
    if period > 1 and derived.order:
        scalars = tower_for(coefficients, 1, always=[0]).scalars
        shift = ShiftMatrix(scalars, companion([renamed(c, scalars) for c in derived.coefficients]))
        vectors = Orbit(scalars, Vector({(0, 0): scalars.one()}, {}), shift.advance).vectors()
        relation = endless_relation(scalars, islice(vectors, 0, None, period))
        spread = [c if i == 0 else 0 * c for c in relation for i in range(period)]
        cofactor = make_operator(field.operators(), spread).right_quo_rem(
            make_operator(field.operators(), derived.coefficients)
        )[0]
        pairs = ((renamed(c.numerator(), field.ring), renamed(c.denominator(), field.ring)) for c in cofactor.list())
        weights = [Factored(above) / Factored(below) for above, below in pairs]
        threshold = max(threshold, *(weight.last_pole() + 1 for weight in weights))
        coefficients, rhs = [Factored(renamed(c, field.ring)) for c in relation], rhs.applied(weights)
    places = [period * field.ring.gen(0) + residue for residue in range(period)]
    return [
        _Section([c.at(places[r]) for c in coefficients], right, -((r - threshold) // period), period, r)
        for r, right in enumerate(rhs.refined(period).classes)
    ]


def _solve(derived: Derived, section: _Section, harmonic: bool) -> tuple[list[Part], int] | None:
    """Return the parts of one residue class and the ``m`` from which they hold."""
    constants, coefficients = derived.constants, section.coefficients
    if len(coefficients) == 1:
        return [Plain(term.times(coefficients[0] ** -1)) for term in section.right], section.first
    search = Search(constants.field, coefficients)
    particular: dict[int, list[Part]] = {}
    for i, term in enumerate(section.right):
        for (y,), (weight,) in parametrized_solutions(search.line, twisted(coefficients, term.kernel), [term.rational]):
            if weight:
                particular[i] = [Plain(term._replace(rational=y / weight))]
    supply: Iterator[list[Part]] = ([solution_part(solution)] for solution in search.solutions())
    if harmonic:
        supply = iter(_with_harmonic_numbers(constants, section, list(supply), particular))
    for i, term in enumerate(section.right):
        if i not in particular:
            constants.require_independent({t.constant for t in section.right if t.kernel.key() == term.kernel.key()})
            return None
    parts = [part for own in particular.values() for part in own]
    roots = [root + 1 for c in (coefficients[0], coefficients[-1]) for root in integer_roots(c.numerator())]
    basis: list[list[Part]] = []
    while True:  # the simplest solutions come first, and mostly suffice
        first = max([section.first, *roots, *(part.last_pole() + 1 for own in (parts, *basis) for part in own)])
        points = range(first, first + len(coefficients) - 1)
        left = [
            constants.difference(derived.value(section.period * m + section.residue), _values(constants, parts, m))
            for m in points
        ]
        if (matched := _matched(constants, basis, points, left)) is not None:
            return added(parts + matched), first
        if (solution := next(supply, None)) is None:
            search.require_complete()
            constants.require_independent({number for value in left for number in value})
            return None
        basis.append(solution)


def _with_harmonic_numbers(
    constants: Constants, section: _Section, basis: list[list[Part]], particular: dict[int, list[Part]]
) -> list[list[Part]]:
    """Return a longer basis, and fill in the particular solutions that need harmonic numbers."""
    similar: dict[Any, list[Hyper]] = {}
    for (part,) in basis:
        if isinstance(part, Plain):
            similar.setdefault(part.term.kernel.key(), []).append(part.term)
    for key, homogeneous in similar.items():
        basis = basis + harmonic_solutions(constants.field, section.coefficients, homogeneous, None)[1]
        for i, term in enumerate(section.right):
            if i not in particular and term.kernel.key() == key:
                found = harmonic_solutions(constants.field, section.coefficients, homogeneous, term)[0]
                particular.update({} if found is None else {i: found})
    return basis


def _values(constants: Constants, parts: Sequence[Part], m: int) -> Summands:
    return [summand for part in parts for summand in part.value(constants, m)]


def _matched(
    constants: Constants, basis: Sequence[list[Part]], points: range, values: Sequence[Value]
) -> list[Part] | None:
    """Return the combination of the solutions that has these values, one constant at a time."""
    field, line = constants.field, constants_line(constants.field)
    columns = [
        [constants.total(_values(constants, solution, m)).get(0, field.zero) for m in points] for solution in basis
    ]
    parts = []
    for number in sorted({number for value in values for number in value}):
        wanted = [value.get(number, field.zero) for value in values]
        if not basis:
            return None
        if len(points) == len(basis) == 1:  # no need to expand the factored values
            weights = [wanted[0] / columns[0][0]]
        else:
            system = matrix(line.field, [[line.scalar(x) for x in column] for column in columns])
            try:
                weights = [line.constant(x) for x in system.solve_left(vector(line.field, map(line.scalar, wanted)))]
            except ValueError:
                return None
        parts += [
            part.scaled(weight, number) for weight, solution in zip(weights, basis, strict=True) for part in solution
        ]
    return parts


def plain_terms(form: ClosedForm) -> tuple[ByResidue, list[list[Part]]]:
    """Separate the hypergeometric terms of a closed form from its other parts."""
    plain = ByResidue(tuple([p.term for p in parts if isinstance(p, Plain)] for parts in form.classes))
    return plain, [[p for p in parts if not isinstance(p, Plain)] for parts in form.classes]
