"""
From a proved recurrence to a closed form, or to the proof that there is none.

A combination of hypergeometric terms that solves ``L(S) = rhs`` has one term for each similarity class of the right
side, and otherwise solutions of ``L``. Past the singularities, ``order`` values decide which combination ``S`` is.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from ...algebra.factored import Factored
from ...algebra.polynomials import integer_roots
from ...errors import UnsupportedError
from ...terms.exact_values import Constants, Summands, Value
from ...terms.fields import MissingConstant
from .annihilators import annihilator
from .closed_form_terms import Part, Plain, added, solution_part
from .harmonic_solutions import harmonic_solutions
from .linear_systems import kernel_basis
from .minimization import minimized
from .multisections import Section, longer_periods, sections_of
from .petkovsek import constants_line
from .rational_solutions import parametrized_solutions, twisted
from .recursive_sequences import Derived
from .sequences import ByResidue, Hyper


class ClosedForm(NamedTuple):
    """For ``n >= threshold`` the sequence at ``n = period*m + r`` is the sum of ``classes[r]`` at ``m``."""

    classes: list[list[Part]]
    threshold: int


def closed_form(derived: Derived, harmonic: bool = True) -> ClosedForm | None:
    """Return a closed form; ``None`` is a proof that no combination of hypergeometric terms is one."""
    base = derived.rhs.period
    attempts = [(base, False), *((period, False) for period in longer_periods(derived))]
    attempts += [(period, True) for period, _ in attempts] if harmonic else []
    sections: dict[int, list[Section]] = {}
    undecided = None
    for period, with_harmonic in attempts:
        try:
            if period not in sections:
                sections[period] = sections_of(derived, period)
            solved = list(_until_failure(derived, sections[period], with_harmonic))
        except UnsupportedError as error:
            undecided = undecided or (error if (period, with_harmonic) == attempts[0] else None)
            continue
        if len(solved) == period:
            return ClosedForm([parts for parts, _ in solved], period * max(first for _, first in solved))
    if undecided is not None:
        raise undecided
    return None


def _until_failure(derived: Derived, sections: list[Section], harmonic: bool) -> Iterator[tuple[list[Part], int]]:
    for section in sections:
        if (solved := _solve(derived, section, harmonic)) is None:
            return
        yield solved


def _solve(derived: Derived, section: Section, harmonic: bool) -> tuple[list[Part], int] | None:
    """Return the parts of one residue class and the ``m`` from which they hold."""
    constants, coefficients, search = derived.constants, section.coefficients, section.search
    if len(coefficients) == 1:
        return [Plain(term.times(coefficients[0] ** -1)) for term in section.right], section.first
    particular: dict[int, list[Part]] = {}
    for i, term in enumerate(section.right):
        for (y,), (weight,) in parametrized_solutions(search.line, twisted(coefficients, term.kernel), [term.rational]):
            if weight:
                particular[i] = [Plain(term._replace(rational=y / weight))]
    supply: Iterator[list[Part]] = ([solution_part(solution)] for solution in search.solutions())
    if section.solutions is not None:
        supply = ([Plain(term)] for term in section.solutions)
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
    constants: Constants, section: Section, basis: list[list[Part]], particular: dict[int, list[Part]]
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
            system = [[line.scalar(x) for x in column] for column in (*columns, wanted)]
            relation = next((x for x in kernel_basis(line.field, system) if x[-1]), None)
            if relation is None:
                return None
            weights = [line.constant(-x) for x in relation[:-1]]
        parts += [
            part.scaled(weight, number) for weight, solution in zip(weights, basis, strict=True) for part in solution
        ]
    return parts


def plain_terms(form: ClosedForm) -> tuple[ByResidue, list[list[Part]]]:
    """Separate the hypergeometric terms of a closed form from its other parts."""
    plain = ByResidue(tuple([p.term for p in parts if isinstance(p, Plain)] for parts in form.classes))
    return plain, [[p for p in parts if not isinstance(p, Plain)] for parts in form.classes]


def shortest_recurrence(derived: Derived) -> Derived:
    """Return the guessed recurrence or that of a closed form, which has any degree and any number of parameters."""
    derived, form = minimized(derived), None
    with suppress(UnsupportedError, MissingConstant):
        form = closed_form(derived, harmonic=False) if derived.order else None
    if form is None or any((split := plain_terms(form))[1]):
        return derived
    sequence, free = split[0], []
    for terms, right in zip(sequence.classes, derived.rhs.refined(sequence.period).classes, strict=True):
        free.append([term for term in terms if term.kernel.key() not in {t.kernel.key() for t in right}])
    coefficients = annihilator(derived.constants.field, ByResidue(tuple(free)))
    if len(coefficients) > derived.order:
        return derived
    rhs = ByResidue().plus(sequence.applied([Factored(c) for c in coefficients]))
    return derived.with_recurrence(coefficients, rhs, max(form.threshold, sequence.regular_from()))
