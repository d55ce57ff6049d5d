"""The value of an expression by Python's fractions and mpmath. Nothing here comes from the package, or from Sage's rules."""

import operator
from fractions import Fraction
from math import ceil, comb, factorial, floor, prod

import mpmath
from sage.all import ComplexField

mp = mpmath.mp.clone()
mp.dps = 60

_RENAMED = {
    "arcsin": "asin",
    "arccos": "acos",
    "arctan": "atan",
    "arcsinh": "asinh",
    "arccosh": "acosh",
    "arctanh": "atanh",
}
_CONSTANTS = {"pi": mp.pi, "golden_ratio": mp.phi}


class Undefined(Exception):
    pass


class Ambiguous(Exception):
    """A zero meets a pole, where the convention needs a limit that this oracle does not take."""


class GammaPole(Undefined):
    pass


def plain_binomial(a, b):
    return 0 if b < 0 else comb(a, b) if a >= 0 else (-1) ** b * comb(b - a - 1, b)


def inexact(number):
    return mp.mpf(number.numerator) / number.denominator if isinstance(number, (int, Fraction)) else number


def is_integer(number):
    return isinstance(number, (int, Fraction)) and number.denominator == 1


def compiled(expression):
    """Return a function of a dictionary from names to numbers. It is exact as far as the expression is rational."""
    function, operands = expression.operator(), expression.operands()
    if function is None:
        text = str(expression)
        if expression.is_symbol():
            return lambda values: values[text]
        if expression.is_numeric():
            real, imaginary = (Fraction(str(part)) for part in (expression.real_part(), expression.imag_part()))
            return lambda _: mp.mpc(inexact(real), inexact(imaginary)) if imaginary else real
        return lambda _: +_CONSTANTS[text]
    name = "pow" if function is operator.pow else getattr(function, "__name__", None) or function.name()
    parts = [compiled(operand) for operand in operands]
    if name == "mul_vararg":
        return lambda values: _product(parts, values)
    if name == "pow":
        return lambda values: _power(*parts, values, is_gamma=str(operands[0].operator()) in ("gamma", "factorial"))
    return lambda values: _applied(name, [part(values) for part in parts])


def _alike(numbers):
    return numbers if all(isinstance(x, (int, Fraction)) for x in numbers) else list(map(inexact, numbers))


def _product(parts, values):
    factors, pole = [], False
    for part in parts:
        try:
            factors.append(part(values))
        except GammaPole:
            pole = True
    if pole:
        raise GammaPole if all(factors) else Ambiguous
    return prod(_alike(factors))


def _power(base, exponent, values, is_gamma):
    exponent = exponent(values)
    try:
        base = base(values)
    except GammaPole:
        if is_gamma and exponent < 0:
            return 0
        raise
    if not base and exponent < 0:
        raise Undefined
    if is_integer(exponent):
        return (Fraction(base) if isinstance(base, int) else base) ** int(exponent)
    return mp.power(inexact(base), inexact(exponent))


def _applied(name, arguments):
    first, last = arguments[0], arguments[-1]
    if name == "add_vararg":
        return sum(_alike(arguments))
    if name in ("floor", "ceil"):
        return (floor if name == "floor" else ceil)(first)
    if name == "kronecker_delta":
        return int(first == last)
    if name == "binomial" and is_integer(first) and is_integer(last):
        return plain_binomial(int(first), int(last))
    if name in ("gamma", "factorial", "harmonic_number") and is_integer(first):
        if (count := int(first) - (name == "gamma")) < 0:
            raise GammaPole if name != "harmonic_number" else Undefined
        return sum(Fraction(1, i) for i in range(1, count + 1)) if name == "harmonic_number" else factorial(count)
    return getattr(mp, _RENAMED.get(name, name))(*map(inexact, arguments))


def agree(first, second):
    first, second = inexact(first), inexact(second)
    return abs(first - second) <= (1 + abs(first)) / mp.mpf(10) ** 25


def from_sage(expression):
    """Return what a user gets from ``.n()``."""
    number = ComplexField(220)(expression.n(220))
    return mp.mpc(*(inexact(Fraction(str(part.exact_rational()))) for part in (number.real(), number.imag())))
