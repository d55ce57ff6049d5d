"""Direct summation at one value of ``n``."""

from __future__ import annotations

from collections.abc import Iterable

from ...algebra.polynomials import integer_roots
from ...errors import UndefinedSumError
from ...size_limits import check_limit
from ...terms.exact_values import Constants, Summands
from ...terms.similarity import merged
from ...terms.values import value_at
from ..geometry.cutting import Sum, divisors, gamma_lines
from ..geometry.lines import Tail, Threshold, boundary
from ..series.convergence import require_convergent_tails
from ..series.evaluation import series_value


def direct_sum(constants: Constants, sums: Iterable[Sum], n: int) -> Summands:
    """Return the summands of the sums at ``n``, an infinite tail as the value of its series."""
    values: Summands = []
    for total in sums:
        first, stop = (bound and int(bound(n)) for bound in total.span)
        if first is None or stop is None:
            marks = [*_marks(total, n), *(end for end in (first, stop) if end is not None)] or [0]
            if first is None:
                first = min(marks)
                values += _tail(constants, total, Tail(constants.field, n, first - 1, -1))
            if stop is None:
                stop = max(marks)
                values += _tail(constants, total, Tail(constants.field, n, stop, 1))
        check_limit("length", max(stop - first, 0))
        for k in range(first, stop):
            values += constants.at(total.products, (n, k))
    return values


def _marks(total: Sum, n: int) -> list[int]:
    """Return values of ``k`` outside whose hull the products keep one form."""
    marks = [int(boundary(line)(n)) for line in gamma_lines(total.products)]
    for divisor in divisors(total.products):
        first, _, *parameters = divisor.parent().gens()
        if in_k := divisor.parent()(divisor(n, first, *parameters)):
            marks += [root + step for root in integer_roots(in_k) for step in (0, 1)]
    return marks


def _tail(constants: Constants, total: Sum, place: Tail) -> Summands:
    regular = (
        value for product in total.products if (value := value_at(product, place)) is not None and value.rational
    )
    products = merged(regular, extend=False)
    try:
        require_convergent_tails([products], Threshold())
        return [value for product in products for value in series_value(constants, product)]
    except UndefinedSumError as error:
        if not place.mentions_n():
            raise
        raise UndefinedSumError(f"{error} at {place}; a larger start may avoid that") from None
