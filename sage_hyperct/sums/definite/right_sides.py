"""The right side of an identity: held sums, and hypergeometric terms that may depend on a residue."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from math import lcm

from sage.functions.other import floor
from sage.rings.integer_ring import ZZ
from sage.symbolic.constants import pi
from sage.symbolic.ring import SR

from ...errors import InputError, UndefinedSumError, UnsupportedError
from ...size_limits import check_limit
from ...terms.atoms import Expression, head, rational_value, summands
from ...terms.exact_values import Constants, Summands
from ...terms.reader import GAMMA_LIKE, read_products
from ...terms.values import value_at
from ..geometry.bounds import read_range
from ..geometry.cutting import Sum
from ..geometry.lines import Ray, Threshold, form
from ..recurrences.sequences import ByResidue, from_products

_SUMS = ("sum", "harmonic_number", "psi")

Held = tuple[Expression, Expression, Expression]  # a summand, and its lower and upper bound


def _subexpressions(expression: Expression) -> Iterator[Expression]:
    yield expression
    for operand in expression.operands():
        yield from _subexpressions(operand)


def _rewritten(expression: Expression, rule: Callable[[Expression], Expression]) -> Expression:
    """Apply a rule from the leaves upwards."""
    if not (operands := expression.operands()) or head(expression) == "hypergeometric":
        return expression
    return rule(SR(expression.operator()(*(_rewritten(operand, rule) for operand in operands))))


def split_sums(right: Expression, n: Expression, k: Expression) -> tuple[Expression, list[Held]]:
    """Return what is closed in an expression, and its sums, harmonic numbers and values of ``psi`` as sums over ``k``."""
    kind, operands = head(right), right.operands()
    holding = [
        x
        for x in operands
        if any((head(part) in _SUMS and part.has(n)) or head(part) == "sum" for part in _subexpressions(x))
    ]
    if kind == "sum" and not holding:
        summand, variable, lower, upper = operands
        if not variable.is_trivially_equal(k) and summand.has(k):
            raise InputError(f"{k} is summed on the left and free on the right; rename one of them")
        return SR.zero(), [(summand.subs({variable: k}), lower, upper)]
    if kind == "harmonic_number" and right.has(n) and not holding:
        return SR.zero(), [(k ** -(operands[1] if len(operands) > 1 else 1), SR.one(), operands[0])]
    if kind == "psi" and right.has(n) and not holding and not right.has(k):
        return _split_psi(right, n, k)
    if not holding:
        if right.has(k):
            raise InputError(f"{k} is summed on the left and free on the right; rename one of them")
        return right, []
    if kind == "+":
        splits = [split_sums(operand, n, k) for operand in operands]
        return SR.zero().add(*(closed for closed, _ in splits)), [held for _, found in splits for held in found]
    if kind != "*" or len(holding) > 1:
        raise UnsupportedError(f"{right} is not linear in its sums; only combinations of single sums can be compared")
    factor = split_sums(SR.one().mul(*(x for x in operands if x is not holding[0])), n, k)[0]
    closed, held = split_sums(holding[0], n, k)
    return factor * closed, [(factor * summand, lower, upper) for summand, lower, upper in held]


def _split_psi(right: Expression, n: Expression, k: Expression) -> tuple[Expression, list[Held]]:
    """Write ``psi`` as its value at a fixed argument of the same class modulo the integers, plus the steps from there."""
    *derivative, argument = right.operands()
    order = rational_value(derivative[0]) if derivative else 0
    if order is None or order not in ZZ or order < 0:
        raise UnsupportedError(f"the order of {right} has to be a nonnegative integer")
    origin = argument.subs({n: 0})
    offset = sum(filter(None, map(rational_value, summands(origin.expand()))))
    origin = SR.one() if rational_value(origin) in ZZ else origin - floor(offset)
    step, distance = (-1) ** order * ZZ(order).factorial() / (k + origin) ** (order + 1), (argument - origin).expand()
    return right.operator()(*derivative, origin), [(step, SR.zero(), distance - 1), (-step, distance, SR(-1))]


def read_sums(constants: Constants, held: list[Held], sign: int) -> list[Sum]:
    """Read the sums that :func:`split_sums` found."""
    field = constants.field
    return [Sum(read_products(field, sign * summand), read_range(a, b, field.variables[0])) for summand, a, b in held]


class ClosedSide:
    """An expression in ``n``, which for ``n >= threshold`` is the hypergeometric ``sequence``."""

    def __init__(self, constants: Constants, expression: Expression) -> None:
        self.constants, self.expression, self._n = constants, expression, constants.field.variables[0]
        period, self._threshold, self._exceptional = self._period(), Threshold(), Threshold()
        places = (period * self._n + residue for residue in range(period))
        self._products = [
            read_products(constants.field, _rewritten(expression.subs({self._n: p}), self._resolved(period, r)))
            for r, p in enumerate(places)
        ]
        classes = []
        for residue, products in enumerate(self._products):
            own = Threshold()
            values = [value_at(product, Ray(constants.field, own, 1, 0, form(0, 0, 0))) for product in products]
            classes.append(from_products(constants, (value for value in values if value is not None)))
            self._threshold.note(period * (own.value - 1) + residue + 1)
        self.sequence = ByResidue(tuple(classes))
        self.threshold = max(self._threshold.value, self._exceptional.value, self.sequence.regular_from())

    def _period(self) -> int:
        """Return a modulus that makes floors linear, gamma arguments integral and waves constant."""
        period = 1
        for part in _subexpressions(self.expression):
            kind = head(part)
            for operand in part.operands() if kind in (*GAMMA_LIKE, "floor", "ceil", "cos", "sin") else ():
                unrounded = _rewritten(operand, lambda x: x.operands()[0] if head(x) in ("floor", "ceil") else x)
                if unrounded.is_polynomial(self._n):
                    slope = rational_value((unrounded / (pi if kind in ("cos", "sin") else 1)).diff(self._n).expand())
                    period = lcm(period, int(slope.denominator()) if slope else 1)
        check_limit("slope", period)
        return period

    def _resolved(self, period: int, residue: int) -> Callable[[Expression], Expression]:
        def rule(expression: Expression) -> Expression:
            kind, operands = head(expression), expression.operands()
            if kind not in ("floor", "ceil", "kronecker_delta"):
                return expression
            argument = (operands[0] - operands[1] if kind == "kronecker_delta" else operands[0]).expand()
            slope, offset = (rational_value(x) for x in (argument.diff(self._n), argument.subs({self._n: 0})))
            if slope is None or offset is None:
                return expression
            if kind != "kronecker_delta":
                return (
                    slope * self._n + (floor(offset) if kind == "floor" else -floor(-offset))
                    if slope in ZZ
                    else expression
                )
            if slope:
                self._exceptional.note(period * (-offset / slope).floor() + residue + 1)
            return SR(int(not slope and not offset))

        return rule

    def value(self, n: int) -> Summands:
        """Return the value at ``n``."""
        m, residue = divmod(n, len(self._products))
        try:
            if n < self._exceptional.value:
                return self.constants.read(self.expression.subs({self._n: ZZ(n)}))
            return self.constants.at(self._products[residue], (m,))
        except (UndefinedSumError, ZeroDivisionError, ValueError) as error:
            raise UndefinedSumError(f"the right side {self.expression} is undefined at {self._n} = {n}") from error
