"""Creative telescoping over several summation variables, one quotient for each."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import permutations
from typing import Any, NamedTuple

from ..algebra.factored import Factored
from ..algebra.ore import renamed
from ..algebra.polynomials import Polynomial, Ring, total_degree
from ..algebra.tower import tower_for
from ..errors import UnsupportedError
from ..relations.dependence import Strategy, first_dependence
from ..relations.vectors import Orbit, ShiftMatrix, Vector
from ..terms.term import Term
from .module import Module, RankOne, Row, row_sum, row_times
from .quotient import Quotient

_LARGEST_ORDER = 200
_ORDERS_TRIED = 6


class Chain:
    """A module and its quotients by the differences in each of the variables ``order``, the innermost first."""

    def __init__(self, module: Module, ring: Ring, order: Sequence[int], parameters: Sequence[int]) -> None:
        self.ring, self.quotients = ring, []
        for place, index in enumerate(order):
            outer = [0, *order[place + 1 :]]
            module = Quotient(module, tower_for([Factored(ring.one())], index, [*outer, *parameters]), outer)
            self.quotients.append(module)
        self.last: Quotient = self.quotients[-1]

    def certificates(self, coefficients: Sequence[Polynomial]) -> dict[int, Row]:
        """Return, by variable, elements of the module whose differences add up to a telescoper's image."""
        operator = [Factored(renamed(c, self.ring)) for c in coefficients]
        found: dict[int, Row] = {}
        for quotient in reversed(self.quotients):
            module = quotient.parent
            differences = (row_times(module.difference(row, index), -1) for index, row in found.items())
            certificate = quotient.antidifference(row_sum([module.applied(operator), *differences]))
            if certificate is None:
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

    The last variable is reduced first. Other orders are tried while that fails or leaves a new curved pole.
    """
    field = terms[0].field
    used = set().union(*(f.generators() for term in terms for f in (term.rational, *term.quotients)))
    parameters = [index for index in used if index >= field.count]
    results, failure = [], None
    for order in list(permutations(range(field.count - 1, 0, -1)))[:_ORDERS_TRIED]:
        try:
            chains = [Chain(RankOne(term), field.ring, order, parameters) for term in terms]
            coefficients = common_telescoper(chains, strategy)
            rows = [chain.certificates(coefficients) for chain in chains]
        except UnsupportedError as error:
            failure = failure or error
            continue
        certificates = [tuple(row[i].get(0, field.zero) for i in range(1, field.count)) for row in rows]
        results.append(MultipleTelescoper([renamed(c, field.ring) for c in coefficients], certificates))
        if not any(is_curved(pole, field.count) for own in certificates for r in own for pole in r.poles()):
            return results[-1]
    if failure and not results:
        raise failure
    return results[0]
