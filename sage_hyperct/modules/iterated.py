"""Creative telescoping over several summation variables, one quotient for each."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice, permutations
from typing import Any, NamedTuple

from ..algebra.factored import Factored
from ..algebra.ore import renamed
from ..algebra.polynomials import Polynomial, Ring, total_degree
from ..algebra.shift_classes import locate
from ..algebra.tower import tower_for
from ..errors import UnsupportedError
from ..relations.dependence import Strategy, first_dependence
from ..relations.vectors import Orbit, ShiftMatrix, Vector
from ..terms.fields import Field
from ..terms.term import Term
from .module import Module, RankOne, Row, row_sum, row_times
from .quotient import Quotient

_LARGEST_ORDER = 200
_ORDERS_TRIED = 6


class Chain:
    """A module and its quotients by the differences in each of the variables ``order``, the innermost first."""

    def __init__(self, module: Module, ring: Ring, order: Sequence[int], parameters: Sequence[int]) -> None:
        self.quotients: list[Quotient] = []
        for place, index in enumerate(order):
            outer = [0, *order[place + 1 :]]
            module = Quotient(module, tower_for([Factored(ring.one())], index, [*outer, *parameters]), outer)
            self.quotients.append(module)
        self.last = self.quotients[-1]

    def certificates(self, coefficients: Sequence[Polynomial]) -> dict[int, Row]:
        """Return, by variable, elements of the module whose differences add up to a telescoper's image."""
        operator = [Factored(c) for c in coefficients]
        found: dict[int, Row] = {}
        for quotient in reversed(self.quotients):
            module = quotient.parent
            differences = (row_times(module.difference(row, index), -1) for index, row in found.items())
            remainder, certificate = quotient.decomposed(row_sum([module.applied(operator), *differences]))
            if remainder:
                raise UnsupportedError("the reduction found a telescoper and not its certificate")
            found[quotient.tower.index] = certificate
            if isinstance(module, Quotient):
                found = {index: module.lift(row) for index, row in found.items()}
        return found


def common_telescoper(chains: Sequence[Chain], strategy: Strategy) -> list[Polynomial]:
    """Return the coefficients of the first dependence among the shifts of the last remainders, side by side."""
    ring = chains[0].last.tower.scalars
    start = Vector.stacked({label: chain.last.first for label, chain in enumerate(chains)})
    columns: dict[Any, Vector] = {}
    waiting = list(start.entries)
    for label, key in waiting:  # grows while it is read
        columns[label, key] = Vector.stacked({label: chains[label].last.column(key, 0)})
        waiting += [reached for reached in columns[label, key].entries if reached not in waiting]
        if len(waiting) > _LARGEST_ORDER:
            raise UnsupportedError(f"the remainders of the summand span more than {_LARGEST_ORDER} dimensions")
    return first_dependence(Orbit(ring, start, ShiftMatrix(ring, columns).advance), strategy).coefficients


class ModuleTelescoper(NamedTuple):
    """A telescoper's coefficients in the field's ring, and for each module a certificate by summation variable."""

    coefficients: list[Polynomial]
    certificates: list[dict[int, Row]]


def telescopers(
    modules: Sequence[Module], field: Field, strategy: Strategy, record: bool, known: Sequence[Polynomial] = ()
) -> Iterator[ModuleTelescoper]:
    """
    Yield a common telescoper for each order of the summation variables that gives one; at least one, or an error.

    The last variable is reduced first at the start. With ``known`` coefficients only the certificates are sought.
    """
    indices = range(field.count)
    rows = [row for m in modules for row in (m.start, *(m.image(key, i) for key in m.basis(indices) for i in indices))]
    used = set().union(*(entry.generators() for row in rows for entry in row.values()))
    parameters = [index for index in used if index >= field.count]
    failures = []
    for order in (orders := list(islice(permutations(indices[:0:-1]), _ORDERS_TRIED))):
        strategy.progress.stage(f"reducing in {', then '.join(str(field.variables[i]) for i in order)}")
        try:
            chains = [Chain(module, field.ring, order, parameters) for module in modules]
            coefficients = [renamed(c, field.ring) for c in known or common_telescoper(chains, strategy)]
            yield ModuleTelescoper(coefficients, [chain.certificates(coefficients) for chain in chains if record])
        except UnsupportedError as error:
            failures.append(error)
    if len(failures) == len(orders):
        raise failures[0]


class MultipleTelescoper(NamedTuple):
    """``L(F) = sum of the differences of certificates[F][i]*F.base`` in summation variable number ``i``."""

    coefficients: list[Polynomial]
    certificates: list[tuple[Factored, ...]]


def is_curved(pole: Polynomial, count: int) -> bool:
    """Tell whether a polynomial that involves a summation variable is not linear in the first ``count`` generators."""
    if total_degree(pole) <= 1 or not any(pole.degrees()[1:count]):
        return False
    return any(sum(tuple(powers)[:count]) > 1 for powers in pole.exponents())


def multiple_ct(terms: Sequence[Term], strategy: Strategy = Strategy()) -> MultipleTelescoper:  # noqa: B008
    """
    Return one telescoper for terms in ``(n, k1, ..., kd)``, and the certificates of each.

    Other orders of the variables are tried while a certificate has a curved pole that its term lacks.
    """
    field, results = terms[0].field, []
    given = {locate(pole, i)[0] for t in terms for pole in t.rational.poles() for i in _involved(pole, field.count)}
    for coefficients, rows in telescopers([RankOne(term) for term in terms], field, strategy, record=True):
        certificates = [tuple(row[i].get(0, field.zero) for i in range(1, field.count)) for row in rows]
        results.append(MultipleTelescoper(coefficients, certificates))
        curved = (pole for own in certificates for r in own for pole in r.poles() if is_curved(pole, field.count))
        if all(any(locate(pole, i)[0] in given for i in _involved(pole, field.count)) for pole in curved):
            return results[-1]
    return results[0]


def _involved(pole: Polynomial, count: int) -> list[int]:
    return [index for index in range(1, count) if pole.degrees()[index]]
