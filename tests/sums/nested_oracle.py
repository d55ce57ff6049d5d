"""Nested sums added up in Python's fractions, from the text that a user would type."""

import re
from fractions import Fraction
from functools import cache
from itertools import product
from math import ceil, factorial, floor, prod

from sage.all import QQ, SR, ZZ
from sage.functions.other import symbolic_sum

PARAMETERS = {"a": Fraction(7, 3), "b": Fraction(2, 5), "x": Fraction(3, 11), "y": Fraction(-5, 7)}


def _whole(value):
    if value != int(value):
        raise ValueError(f"{value} is not an integer")
    return int(value)


def _natural(value):
    if value < 0:
        raise ZeroDivisionError("a negative argument")
    return _whole(value)


@cache
def _binomial(top, bottom):
    return prod(((top - i) / (i + 1) for i in range(_whole(bottom))), start=Fraction(bottom >= 0))


def _three_terms(first, step):
    def polynomial(degree, x):
        values = [Fraction(1), first * x]
        for i in range(1, _natural(degree)):
            values.append(step(i, x, values[-1], values[-2]))
        return values[int(degree)]

    return polynomial


FUNCTIONS = {
    "F": Fraction,
    "binomial": _binomial,
    "factorial": lambda value: Fraction(factorial(_natural(value))),
    "harmonic_number": lambda top, order=1: sum(
        (Fraction(i) ** -order for i in range(1, _natural(top) + 1)), Fraction()
    ),
    "floor": lambda value: Fraction(floor(value)),
    "ceil": lambda value: Fraction(ceil(value)),
    "sgn": lambda value: Fraction((value > 0) - (value < 0)),
    "kronecker_delta": lambda first, second: Fraction(first == second),
    "min_symbolic": min,
    "max_symbolic": max,
    "legendre_P": _three_terms(1, lambda i, x, p, q: ((2 * i + 1) * x * p - i * q) / (i + 1)),
    "chebyshev_T": _three_terms(1, lambda i, x, p, q: 2 * x * p - q),
    "chebyshev_U": _three_terms(2, lambda i, x, p, q: 2 * x * p - q),
    "hermite": _three_terms(2, lambda i, x, p, q: 2 * x * p - 2 * i * q),
}


@cache
def _compiled(text):
    return compile(re.sub(r"\b(\d+)\b", r"F(\1)", text).replace("^", "**"), "<summand>", "eval")


def added(term, ranges, **point):
    """Return the sum over ranges such as ``"k 0 n; j 0 k"``; a pole raises ``ZeroDivisionError``."""
    scope = FUNCTIONS | PARAMETERS | {name: Fraction(value) for name, value in point.items()}
    if not ranges:
        return eval(_compiled(term), scope)
    outer, _, inner = ranges.partition(";")
    name, *ends = outer.split()
    first, last = (_whole(eval(_compiled(end), scope)) for end in ends)
    return sum((added(term, inner, **point, **{name: i}) for i in range(first, last + 1)), Fraction())


def grid(names, size, assuming=(), start=0):
    """Yield the allowed points with coordinates below ``size``."""
    for values in product(range(size), repeat=len(names)):
        point = dict(zip(names, values, strict=True))
        if values[0] >= start and all(added(relation, "", **point) for relation in assuming):
            yield point


def _opened(expression, values):
    """Write out the held sums first, since Sage rewrites a binomial such as ``binomial(k - 1, k)``."""
    if "sum(" not in str(expression):
        return expression.subs(values)
    if expression.operator() != symbolic_sum:
        return expression.operator()(*(_opened(operand, values) for operand in expression.operands()))
    term, variable, *ends = expression.operands()
    first, last = (ZZ(end.subs(values)) for end in ends)
    return SR(sum(_opened(term, values | {variable: i}) for i in range(first, last + 1)))


def substituted(expression, **point):
    """Return the value of an answer on plain substitution, in floating point."""
    values = {SR.var(name): QQ(Fraction(value).as_integer_ratio()) for name, value in (PARAMETERS | point).items()}
    return _opened(SR(expression), values).n(300)


def is_close(number, exact):
    return abs(number - QQ(exact.as_integer_ratio())) <= (1 + abs(number)) / ZZ(10) ** 50
