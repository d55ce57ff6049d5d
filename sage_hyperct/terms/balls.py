"""Enclose constants in complex balls, at fixed sample values of their symbols."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from random import Random
from typing import Any, TypeAlias

from sage.misc.misc_c import prod
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RealIntervalField
from sage.symbolic.function import SymbolicFunction

from ..algebra.polynomials import Number
from .atoms import Expression, head

Ball: TypeAlias = Any

PRECISIONS = (320, 2560, 20480)  # bits
_SMALL = 2**64  # the denominators of the rationals that a constant is told apart from
_HIGHEST_FLOATING = 2560
_FAILURES = (ArithmeticError, AttributeError, RuntimeError, TypeError, ValueError)


def sample_value(name: str) -> Number:
    """Return a rational in ``(0, 1)`` for a symbol, of a height that no input shares."""
    return QQ((Random(name).randrange(2**124, 2**127) | 1, 2**127 + 45))


def enclosure(expression: Expression, bits: int) -> Ball:
    """Return a ball around the expression at the sample; where it has no value, the ball of all numbers."""
    balls = ComplexBallField(bits)
    try:
        return _enclosure(expression, balls)
    except _FAILURES:
        return balls(0) / balls(0)


def _enclosure(expression: Expression, balls: Any) -> Ball:
    kind, operands = head(expression), expression.operands()
    if expression.is_symbol():
        return balls(sample_value(str(expression)))
    if expression.is_numeric():
        number = expression.pyobject()
        return balls(number if number in QQ else QQbar(number))
    if kind in ("+", "*"):
        parts = [_enclosure(operand, balls) for operand in operands]
        return sum(parts) if kind == "+" else prod(parts)
    if kind == "^":
        base, exponent = (_enclosure(operand, balls) for operand in operands)
        return base ** (ZZ(operands[1]) if operands[1].is_numeric() and operands[1].pyobject() in ZZ else exponent)
    if isinstance(expression.operator(), SymbolicFunction):  # any function will do for a formal one
        pairs = enumerate(_enclosure(operand, balls) for operand in operands)
        return sum((x * sample_value(f"{kind} {i}") for i, x in pairs), balls(sample_value(kind))).sin() + 2
    try:
        ball = _function_value(expression, balls)
    except _FAILURES:
        ball = None
    return ball if ball is not None and ball.accuracy() > 0 else _floating(expression, balls, ball)


def _function_value(expression: Expression, balls: Any) -> Ball:
    kind, operands = head(expression), expression.operands()
    if kind == "hypergeometric":
        above, below = ([_enclosure(x, balls) for x in group.operands()] for group in operands[:2])
        return _enclosure(operands[2], balls).hypergeometric(above, below)
    if not operands:
        return balls(expression)
    first, *others = (_enclosure(operand, balls) for operand in operands)
    if kind == "binomial":
        return (first + 1).gamma() * (others[0] + 1).rgamma() * (first - others[0] + 1).rgamma()
    if kind == "factorial":
        return (first + 1).gamma()
    value = expression.operator()(first, *others)
    return value if getattr(value, "parent", lambda: None)() is balls else None


def _floating(expression: Expression, balls: Any, otherwise: Ball | None) -> Ball:
    """For a function that Arb lacks, trust half of the digits on which two precisions agree."""
    bits = balls.precision()
    if otherwise is not None and otherwise.rad() < 1:  # Arb has it, and it is close to zero
        return otherwise
    if bits > _HIGHEST_FLOATING:
        raise ValueError("too slow at this precision")
    at_sample = expression.subs({s: sample_value(str(s)) for s in expression.variables()})
    rough, fine = (balls(at_sample.n(precision)) for precision in (3 * bits // 4, bits))
    return fine.add_error((rough - fine).above_abs() + (1 + fine.above_abs()) / ZZ(2) ** (bits // 2))


def eventually(test: Callable[[int], bool], precisions: Iterable[int] = PRECISIONS) -> bool:
    """Tell whether a test on balls succeeds at some precision."""
    return any(map(test, precisions))


def is_nonzero(expression: Expression) -> bool:
    """Tell whether balls show that an expression does not vanish at the sample, and so not identically."""
    return eventually(lambda bits: not enclosure(expression, bits).contains_zero())


def may_be_rational(ball: Ball) -> bool:
    """Tell whether a ball holds a rational with a denominator below ``2^64``."""
    if not ball.imag().contains_zero():
        return False
    if not ball.real().is_finite():
        return True
    return bool(RealIntervalField(ball.parent().precision())(ball.real()).simplest_rational().denominator() < _SMALL)
