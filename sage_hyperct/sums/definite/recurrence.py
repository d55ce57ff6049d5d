"""The recurrence of a definite sum, as users get it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from itertools import count as count_from
from itertools import islice
from types import MappingProxyType
from typing import Any

from sage.misc.latex import latex
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ...algebra.factored import Factored
from ...algebra.ore import Operator, make_operator
from ...algebra.polynomials import integer_roots
from ...display import operator_size, shown
from ...errors import InputError
from ...operators import operator_variable, written_operator
from ...storage import Result
from ...terms.atoms import Expression, rational_value
from ...terms.exact_values import Constants, scaled
from ...terms.fields import Field, field_for, solved_in_field
from ...terms.inputs import as_expression
from ..expressions.residue_classes import written_by_residue
from ..recurrences.binary_splitting import transition
from ..recurrences.recursive_sequences import Derived

_SHOWN_VALUES = 8


def plain_number(expression: Expression) -> Any:
    """Return an integer or a rational as such, and any other expression as it is."""
    value = rational_value(expression)
    return expression if value is None else value.numerator() if value.denominator() == 1 else value


def recurrence_of(derived: Derived, start: int) -> Recurrence:
    """Extend the range of validity downwards as far as the values allow, and attach the initial values."""
    constants, valid_from = derived.constants, derived.threshold
    regular_from = start if derived.rhs.is_zero() else max(start, derived.rhs.regular_from())
    while valid_from > regular_from and not constants.total(
        derived.residue(valid_from - 1, lambda n: list(derived.value(n).items()))
    ):
        valid_from -= 1
    stop = max([valid_from, *(root + 1 for root in integer_roots(derived.coefficients[-1]))]) + derived.order
    values = {n: plain_number(constants.expression(derived.value(n))) for n in range(start, stop)}
    recurrence = Recurrence()
    recurrence._set(_operator=make_operator(constants.field.operators(), derived.coefficients), _start=start)
    recurrence._set(_rhs=written_by_residue(constants, derived.rhs, max(valid_from, 0)), _valid_from=valid_from)
    recurrence._set(
        _values=MappingProxyType(values), _coefficients=tuple(map(constants.field.expression, derived.coefficients))
    )
    return recurrence


def equation(operator: Operator, name: str, as_latex: bool) -> str:
    """Return the operator applied to a sequence of this name."""
    if operator_size(operator):
        return f"L({name})"
    n = str(latex(operator_variable(operator))) if as_latex else str(operator_variable(operator))
    return written_operator(operator, as_latex, lambda i: f"{name}({n} + {i})" if i else f"{name}({n})")


class Recurrence(Result):
    """
    A proved linear recurrence with initial values; :func:`sum_recurrence` returns it.

    EXAMPLES::

        sage: from sage_hyperct import *
        sage: n, k = var("n k")
        sage: sum_recurrence(1/binomial(n, k), n, (k, 0, n))
        (2*n + 2)*S(n + 1) - (n + 2)*S(n) = 2*n + 2  for n >= 0
        S(0) = 1
    """

    _stored = ("_operator", "_coefficients", "_rhs", "_valid_from", "_start", "_values")

    @property
    def operator(self) -> Operator:
        """
        The operator that, applied to the sum, gives :attr:`rhs`.

        EXAMPLES::

            sage: from sage_hyperct import *
            sage: n, k = var("n k")
            sage: sum_recurrence(binomial(3*n, k), n, (k, 0, n)).operator
            Sn - 8
        """
        return self._operator

    @property
    def rhs(self) -> Expression:
        """
        The right side, which Sage can evaluate at every ``n`` from :attr:`valid_from` on.

        EXAMPLES::

            sage: from sage_hyperct import *
            sage: n, k = var("n k")
            sage: sum_recurrence(binomial(2*n, k), n, (k, 0, n)).rhs
            -binomial(2*n, n)/(n + 1)
        """
        return self._rhs

    @property
    def valid_from(self) -> int:
        """
        The first ``n`` from which the recurrence holds.

        EXAMPLES::

            sage: from sage_hyperct import *
            sage: n, k = var("n k")
            sage: sum_recurrence(binomial(2*n, 2*k), n, (k, 0, n)).valid_from
            1
        """
        return int(self._valid_from)

    @property
    def initial_values(self) -> Mapping[int, Any]:
        """
        The values by ``n``, from the start to past the last integer zero of the leading coefficient.

        EXAMPLES::

            sage: from sage_hyperct import *
            sage: n, k = var("n k")
            sage: sum_recurrence(binomial(2*n, 2*k), n, (k, 0, n)).initial_values
            {0: 1, 1: 2}
        """
        return dict(self._values)

    def terms(self, count: int) -> list[Any]:
        """
        Return the first ``count`` values of the sum, from the start on.

        EXAMPLES::

            sage: from sage_hyperct import *
            sage: n, k = var("n k")
            sage: sum_recurrence(binomial(n, k)^2*binomial(n + k, k)^2, n, (k, 0, n)).terms(6)
            [1, 5, 73, 1445, 33001, 819005]
        """
        if count not in ZZ or count < 0:
            raise InputError(f"the count must be a nonnegative integer, not {count}")
        return self._slice(0, int(count))

    def term(self, n: int) -> Any:
        """
        Return the value at one ``n``. A homogeneous recurrence over the rationals gets there by binary splitting.

        EXAMPLES::

            sage: from sage_hyperct import *
            sage: n, k = var("n k")
            sage: sum_recurrence(binomial(n - k, k), n, (k, 0, floor(n/2))).term(1000) == fibonacci(1001)
            True
        """
        if n not in ZZ or n < self._start:
            raise InputError(f"n must be an integer that is at least {self._start}, not {n}")
        order, known = self._operator.degree(), self._start + len(self._values)
        if n < known or not order or not self._rhs.is_trivial_zero() or self._rational is None:
            return self._slice(int(n) - self._start, int(n) - self._start + 1)[0]
        row, denominator = transition(self._rational, known - order, int(n) - order + 1)
        return _quotient(sum(x * self._values[known - order + i] for i, x in enumerate(row)), denominator)

    @cached_property
    def _rational(self) -> list[Any] | None:
        """The coefficients in ``ZZ[n]``, when the whole sequence is rational."""
        if len(self._operator.base_ring().gens()) > 1 or self._operator.base_ring().base_ring() is not QQ:
            return None
        if any(rational_value(as_expression(value)) is None for value in self._values.values()):
            return None
        samples = (self._right(n) for n in range(self._valid_from, self._valid_from + 2 * _SHOWN_VALUES))
        polynomials = [c.numerator() for c in self._operator.list()]
        integral = all(p.denominator() == 1 for p in polynomials) and all(
            rational_value(x) is not None for x in samples
        )
        return [p.numerator() for p in polynomials] if integral else None

    def _right(self, n: int) -> Expression:
        return self._rhs if self._rhs.is_numeric() else self._rhs.subs({operator_variable(self._operator): ZZ(n)})

    def _slice(self, skipped: int, stop: int) -> list[Any]:
        if self._rational is not None:
            try:
                return list(islice(self._sequence(lambda value: value, self._rational_step), skipped, stop))
            except TypeError:  # a later right side is not rational
                pass
        expressions = [self._rhs, *self._coefficients, *map(as_expression, self._values.values())]

        def in_field(field: Field) -> list[Any]:
            constants = Constants(field)
            coefficients = [Factored(field.polynomial(c)) for c in self._coefficients]

            def step(n: int, window: list[Any]) -> Any:
                *weights, lead = (field.tidy(c.at(n)) for c in coefficients)
                known = (
                    s for weight, value in zip(weights, window, strict=True) for s in scaled(value.items(), -weight)
                )
                return constants.total(scaled([*constants.read(self._right(n)), *known], lead**-1))

            values = self._sequence(lambda value: constants.total(constants.read(value)), step)
            return [plain_number(constants.expression(value)) for value in islice(values, skipped, stop)]

        return solved_in_field(field_for([operator_variable(self._operator)], expressions), in_field)

    def _sequence(self, convert: Callable[[Any], Any], step: Callable[[int, list[Any]], Any]) -> Iterator[Any]:
        order, values = self._operator.degree(), [convert(value) for value in self._values.values()]
        yield from values
        window = values[len(values) - order :]
        for n in count_from(self._start + len(values) - order):
            window = [*window, step(n, window)]
            yield window[-1]
            window = window[1:]

    def _rational_step(self, n: int, window: list[Any]) -> Any:
        assert self._rational is not None
        *weights, lead = (c(n) for c in self._rational)
        return _quotient(
            self._right(n).pyobject() - sum(w * value for w, value in zip(weights, window, strict=True)), lead
        )

    def _rows(self, as_latex: bool) -> list[str]:
        n = operator_variable(self._operator)
        condition = rf"\quad ({latex(n)} \geq {self._valid_from})" if as_latex else f"  for {n} >= {self._valid_from}"
        values = [f"S({i}) = {shown(value, as_latex)}" for i, value in islice(self._values.items(), _SHOWN_VALUES)]
        more = [r"\dots" if as_latex else "..."] if len(self._values) > _SHOWN_VALUES else []
        rows = [f"{equation(self._operator, 'S', as_latex)} = {shown(self._rhs, as_latex)}{condition}"]
        rows += [f"L = {written_operator(self._operator, as_latex)}"] if operator_size(self._operator) else []
        return rows + ([(r",\; " if as_latex else ", ").join(values + more)] if values else [])

    def _repr_(self) -> str:
        return "\n".join(self._rows(False))

    def _latex_(self) -> str:
        return r"\begin{aligned}&" + r" \\ &".join(self._rows(True)) + r"\end{aligned}"


def _quotient(dividend: Any, divisor: Any) -> Any:
    """Divide by an integer, without a gcd when the result is an integer too."""
    dividend = dividend if dividend.parent() is ZZ else QQ(dividend)
    if dividend.denominator() == 1 and not (division := dividend.numerator().quo_rem(divisor))[1]:
        return division[0]
    return dividend / divisor
