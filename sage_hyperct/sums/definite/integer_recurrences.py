"""The recurrence of a sum with further integers, which are parameters of its operator."""

from __future__ import annotations

from collections.abc import Callable
from types import MappingProxyType
from typing import Any

from sage.rings.integer_ring import ZZ

from ...algebra.ore import Operator
from ...errors import UnsupportedError
from ...operators import operator_variable
from ...terms.atoms import Expression
from ...terms.inputs import as_expression
from ..recurrences.annihilators import homogeneous
from ..recurrences.recursive_sequences import Derived
from .recurrence import Recurrence
from .unrolling import check_steps, plain_number


def recurrence_with_integers(
    operator: Operator,
    rhs: Expression,
    valid_from: int,
    start: int,
    held: Expression,
    value: Callable[[int], Expression] | None = None,
) -> Recurrence:
    """Return the recurrence of the sum ``held``, which has further integers; ``value`` may write its terms better."""
    recurrence = RecurrenceWithIntegers()
    recurrence._set(_operator=operator, _coefficients=tuple(map(as_expression, operator.list())), _rhs=rhs)
    recurrence._set(_valid_from=valid_from, _start=start, _held=held, _value=value)
    values = recurrence._terms(start, valid_from + operator.degree())
    recurrence._set(_values=MappingProxyType(dict(enumerate(values, start))))
    return recurrence


class RecurrenceWithIntegers(Recurrence):
    """The leading coefficient may vanish at any ``n`` for some values of the integers, so terms come from the sum."""

    _stored = (*Recurrence._stored, "_held")
    _value: Callable[[int], Expression] | None = None

    def _terms(self, first: int, stop: int) -> list[Any]:
        check_steps(stop - first)
        known, n = vars(self).get("_values", {}), operator_variable(self._operator)
        value = self._value or (lambda i: self._held.subs({n: ZZ(i)}))
        return [known[i] if i in known else plain_number(as_expression(value(i))) for i in range(first, stop)]

    def _changed(self, change: Callable[[Derived], Derived]) -> Recurrence:
        if change is homogeneous:
            raise UnsupportedError("cannot remove a right side that depends on further integers; give them values")
        return self
