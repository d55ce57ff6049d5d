"""Recognize the constants in a symbolic expression: algebraic numbers, and atoms that are treated as independent."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from typing import Any, TypeAlias

from sage.functions.log import exp, log
from sage.misc.misc_c import prod
from sage.rings.number_field.number_field_element import NumberFieldElement
from sage.rings.qqbar import AlgebraicNumber_base, QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import parent
from sage.symbolic.constants import pi
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ..algebra.polynomials import Number
from ..errors import NotHypergeometricError, UnsupportedError

Expression: TypeAlias = Any

EULER = exp(SR.one())


def head(expression: Expression) -> str:
    """Return the name of the outermost operation; the empty string for a leaf."""
    function = expression.operator()
    if function is None:
        return ""
    if function is add_vararg or function is mul_vararg or function is operator.pow:
        return "+" if function is add_vararg else "*" if function is mul_vararg else "^"
    name = getattr(function, "name", None)
    return str(name()) if callable(name) else repr(function)


def summands(expression: Expression) -> list[Expression]:
    """Return the operands of a sum, else the expression alone."""
    return list(expression.operands()) if head(expression) == "+" else [expression]


def multiplicands(expression: Expression) -> list[Expression]:
    """Return the operands of a product, else the expression alone."""
    return list(expression.operands()) if head(expression) == "*" else [expression]


def subexpressions(expression: Expression) -> Iterator[Expression]:
    """Yield the expression and all its parts, without recursion."""
    pending = [expression]
    while pending:
        yield (part := pending.pop())
        pending += part.operands()


def rational_value(expression: Expression) -> Number | None:
    """Return the rational number that the expression is, or ``None``. Inexact numbers are refused."""
    if not expression.is_numeric():
        return None
    value = expression.pyobject()
    if isinstance(value, int):
        return QQ(value)
    if isinstance(value, (float, complex)) or not parent(value).is_exact():
        raise NotHypergeometricError(f"{value} is a floating-point number; write it exactly, as 1/2 for 0.5")
    if not isinstance(value, (NumberFieldElement, AlgebraicNumber_base)) and not QQ.has_coerce_map_from(parent(value)):
        raise NotHypergeometricError(f"{value} is not a rational or algebraic number: it lies in {parent(value)}")
    return QQ(value) if value in QQ else None


def algebraic_value(expression: Expression) -> Number | None:
    """Return the element of ``QQbar`` that the expression evidently is, or ``None``."""
    kind = head(expression)
    if not kind:
        if expression.is_numeric():
            rational_value(expression)
            return QQbar(expression.pyobject())
        return (1 + QQbar(5).sqrt()) / 2 if expression.is_constant() and repr(expression) == "golden_ratio" else None
    operands = expression.operands()
    if kind in ("exp", "cos", "sin", "tan"):
        turn = rational_value((operands[0] / (2 * pi * SR(-1).sqrt() if kind == "exp" else 2 * pi)).expand())
        if turn is None:
            return None
        unit = QQbar.zeta(turn.denominator()) ** turn.numerator()
        if kind == "tan":
            return QQbar(unit.imag() / unit.real())
        return unit if kind == "exp" else QQbar(unit.real() if kind == "cos" else unit.imag())
    if kind == "^":
        base, exponent = algebraic_value(operands[0]), rational_value(operands[1])
        return None if base is None or exponent is None else base**exponent
    values: list[Any] = [algebraic_value(operand) for operand in operands] if kind in ("+", "*") else [None]
    if any(value is None for value in values):
        return None
    return sum(values) if kind == "+" else prod(values)


def split_coefficient(expression: Expression) -> tuple[Number, Expression]:
    """Write a product as a rational number times the rest."""
    for factor in multiplicands(expression):
        if value := rational_value(factor):
            return value, expression / value
    return QQ.one(), expression


def elementary_powers(base: Expression, exponent: Expression) -> list[tuple[Expression, Number]]:
    """
    Write ``base^exponent`` as a product of rational powers of atoms, such that equal atoms look equal:
    ``4^(a + 1/2)`` is ``(2^a)^2 * 2``.
    """
    result = []
    for summand in summands(exponent.expand()):
        weight, symbol = split_coefficient(summand)
        if rational_value(symbol) == 0:
            continue
        number, other = split_coefficient(base)
        if number < 0 and rational_value(other) != 1:
            number, other = -number, -other
        parts = [(SR(p), e) for p, e in abs(number).factor()] + ([(SR(-1), 1)] if number < 0 else [])
        if rational_value(other) != 1:
            parts.append((other, 1))
        for part, multiplicity in parts:
            result.append((exp(symbol) if part.is_trivially_equal(EULER) else part**symbol, weight * multiplicity))
    return result


def logarithm_of_rational(expression: Expression) -> Expression | None:
    """Return ``log(q)`` in logarithms of primes; ``None`` when it is that already, or something else."""
    value = rational_value(expression.operands()[0]) if head(expression) == "log" else None
    if value is None or value <= 0 or (value.denominator() == 1 and value.numerator().is_prime()):
        return None
    return sum(e * log(SR(p)) for p, e in value.factor())


def in_prime_logarithms(expression: Expression) -> Expression:
    """Write the logarithms of rationals in an expression with those of primes."""
    pairs = ((found, logarithm_of_rational(found)) for found in expression.find(log(SR.wild())))
    return expression.subs({found: primes for found, primes in pairs if primes is not None})


def check_independent(atoms: list[Expression]) -> None:
    """
    Refuse atoms among which an algebraic relation may hide, as between ``sin(a)`` and ``cos(a)``.

    Symbols, named constants, logarithms of primes and elementary powers pass. Other function values pass when no
    two of them share a symbol, and at most one is a plain number.
    """
    seen: dict[str, Expression] = {}
    for atom in atoms:
        kind = head(atom)
        if not kind or (kind == "log" and rational_value(atom.operands()[0]) is not None):
            continue
        if kind in ("^", "exp") and all(not head(x) or x.is_trivially_equal(EULER) for x in atom.operands()):
            continue
        for name in [str(v) for v in atom.variables()] or [""]:
            if name in seen:
                raise UnsupportedError(
                    f"cannot tell whether the constants {seen[name]} and {atom} are algebraically independent; "
                    "write a new symbol for each, and substitute afterwards"
                )
            seen[name] = atom
