"""Write real algebraic numbers without ``I``, and complex ones by their modulus and argument."""

from __future__ import annotations

import re
from cmath import phase
from fractions import Fraction
from math import tau

from sage.functions.trig import arctan, cos, cot, sin
from sage.rings.number_field.number_field import CyclotomicField, NumberField
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.constants import pi
from sage.symbolic.ring import SR

from ...algebra.polynomials import Number
from ...terms.atoms import Expression, algebraic_value

_LARGEST_DEGREE, _LARGEST_ORDER = 8, 120  # of a number, and of a root of unity


class NotReal(Exception):
    """Not an error: no real form was found, and the complex one stays."""


def is_complex(expression: Expression) -> bool:
    """Tell whether the imaginary unit occurs."""
    return bool(re.search(r"\bI\b|sqrt\(-\d", str(expression)))


def real_expression(number: Number) -> Expression:
    """Return a real algebraic number in square roots, or in values of ``cos``, ``sin`` and ``cot``."""
    number = AA(number)
    polynomial = number.minpoly()
    if polynomial.degree() == 1:
        return SR(QQ(number))
    if polynomial.degree() == 2:  # Sage's radical_expression may start Maxima
        middle = -polynomial[1] / 2
        return middle + (number - middle).sign() * SR(middle**2 - polynomial[0]).sqrt()
    if polynomial.degree() == 4 and not polynomial[1] and not polynomial[3]:
        return number.sign() * real_expression(number**2).sqrt()
    field = NumberField(polynomial, "z") if polynomial.degree() <= _LARGEST_DEGREE else None
    if field is None or not field.is_abelian() or (order := field.conductor()) > _LARGEST_ORDER:
        raise NotReal
    for single in (f(pi * j / order) for j in range(1, (order + 1) // 2) for f in (cos, sin, cot)):
        scale = Fraction(float(number) / float(single)).limit_denominator(1000)
        if (
            abs(scale * float(single) - float(number)) < 1e-12
            and _value(single) * QQ(scale.as_integer_ratio()) == number
        ):
            return QQ(scale.as_integer_ratio()) * single
    element = next(root for root, _ in polynomial.roots(CyclotomicField(order)) if QQbar(root) == number)
    return SR.zero().add(*(c * cos(2 * pi * min(j, order - j) / order) for j, c in enumerate(element.list())))


def _value(single: Expression) -> Number:
    return algebraic_value(single.subs(cot(SR.wild()) == cos(SR.wild()) / sin(SR.wild()))) or 0


def polar(number: Number) -> tuple[Expression, Expression]:
    """Return the modulus and the argument of an algebraic number; a real one is its own modulus."""
    real, imaginary = number.real(), number.imag()
    if not imaginary:
        return real_expression(real), SR.zero()
    rough = phase(complex(number)) / tau
    turn = QQ(Fraction(rough).limit_denominator(_LARGEST_ORDER).as_integer_ratio())
    if abs(rough - turn) > 1e-12 or (number ** turn.denominator()).imag():
        angle = arctan(real_expression(abs(imaginary / real)))
        return real_expression(number.norm()).sqrt(), imaginary.sign() * (angle if real > 0 else pi - angle)
    angle = 2 * pi * turn
    if number.norm() in QQ:
        return SR(QQ(number.norm())).sqrt(), angle
    for function, part in ((cos, real), (sin, imaginary)):  # as in 1 + exp(2*I*x) = 2*cos(x)*exp(I*x)
        if part and (scale := number.norm() / part) in QQ:
            return QQ(scale) * function(angle), angle
    return real_expression(abs(number)), angle
