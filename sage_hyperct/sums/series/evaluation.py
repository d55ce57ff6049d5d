"""The value of one convergent series, without ``n``: reduce it, and recognize what is left."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from sage.functions.gamma import gamma, psi
from sage.functions.hyperbolic import cosh, sinh
from sage.functions.hypergeometric import hypergeometric
from sage.functions.log import exp, log, polylog
from sage.functions.other import floor
from sage.functions.transcendental import zeta
from sage.functions.trig import arcsin, cos, cot, sin
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.symbolic.constants import euler_gamma, pi
from sage.symbolic.ring import SR

from ...algebra.factored import Factored
from ...algebra.partial_fractions import Parts
from ...algebra.polynomials import Polynomial
from ...algebra.shift_classes import by_class, rational_normal_form
from ...algebra.tower import tower_for
from ...reduction.reducer import Reducer
from ...relations.exact import exact_relation
from ...telescoping.remainders import coordinates
from ...terms.atoms import Expression, algebraic_value, in_prime_logarithms, multiplicands, rational_value, summands
from ...terms.exact_values import Constants, Summands, scaled
from ...terms.fields import Field
from ...terms.products import Product
from ...terms.roots import adjoin_root, root_expressions
from ..geometry.lines import K, N, Threshold
from .asymptotics import limit_at_infinity


def series_value(constants: Constants, product: Product) -> Summands:
    """Sum over ``k >= 0`` a product that has no zero or pole of a gamma, and no pole, there."""
    field = product.field
    kernel, moved = rational_normal_form(product.quotient(K), K)
    base, shell = replace(product, rational=moved**-1), product.rational * moved
    reducer = Reducer(tower_for([kernel, shell], K, always=[N]), kernel)
    known = _recognized(field, reducer, kernel, shell)
    if known is None:
        return _unrecognized(constants, product)
    rest = Factored.sum(field.ring, [shell, *(-multiple for multiple, _ in known)])
    remainder, pieces = reducer.reduce_shell(rest, record=True)
    assert not remainder
    antidifference = base.scaled(reducer.together(reducer.total(pieces)))
    limit = limit_at_infinity(antidifference, Threshold())
    values = constants.at([*filter(None, [limit]), antidifference.scaled(-1)], ())
    for multiple, value in known:
        ((number, first),) = constants.at([base.scaled(multiple)], ())
        value = in_prime_logarithms(value * constants.expressions[number]).expand()
        for factor in (factor for summand in summands(value) for factor in multiplicands(summand)):
            if field.numbers.field is QQ and (root := algebraic_value(factor)) is not None and root.degree() == 2:
                field.function(factor)  # in the field, it can select one of two conjugate solutions
        values += scaled(constants.read(value), first)
    return values


def _recognized(
    field: Field, reducer: Reducer, kernel: Factored, shell: Factored
) -> list[tuple[Factored, Expression]] | None:
    """Return shells that add up to the given one modulo differences, each with its sum over its first term."""
    remainder = reducer.reduce_shell(shell).remainder
    if not remainder or not by_class(kernel.factors, K)[1]:
        return _polylogarithmic(field, reducer, kernel, remainder)
    series = [
        (rational_normal_form(quotient / kernel, K).shell, value) for quotient, value in _classical(field, kernel)
    ]
    while True:
        remainders = [*(reducer.reduce_shell(multiple).remainder for multiple, _ in series), remainder]
        if (relation := exact_relation(reducer.tower.scalars, map(coordinates, remainders))) is None:
            return None
        if len(relation) == len(remainders):
            break
        del series[len(relation) - 1]  # it adds nothing to the ones before it
    *weights, last = (Factored(reducer.tower.flatten(c)) for c in relation)
    return [
        (-multiple * weight / last, value) for weight, (multiple, value) in zip(weights, series, strict=True) if weight
    ]


def _roots(field: Field, function: Factored) -> tuple[Expression, list[Expression], list[Expression]]:
    """Write a function of ``k`` as ``z*prod(k + a)/prod(k + b)``."""
    k, z = field.ring.gen(K), field.one
    above: list[Expression] = []
    below: list[Expression] = []
    for factor, exponent in function.complete().factors.items():
        z = z * Factored.of(factor.coefficient({k: factor.degree(k)})) ** exponent
        if factor.degree(k):
            (above if exponent > 0 else below).extend([-r for r in root_expressions(field, factor, K)] * abs(exponent))
    return field.expression(z * function.complete().rest), above, below


def _classical(field: Field, kernel: Factored) -> Iterator[tuple[Factored, Expression]]:
    """Yield the quotients and the sums of the classical series that are similar to the kernel and start with 1."""
    if any(factor.degrees()[K] > 1 for factor in kernel.factors):
        return
    (z, above, below), k, half = _roots(field, kernel), field.variables[K], QQ((1, 2))

    def residues(values: list[Expression]) -> list[Expression | None]:
        rationals = (rational_value(value) for value in values)
        return sorted((x if x is None else x - x.floor() for x in rationals), key=lambda x: 2 if x is None else x)

    if not above and residues(below) == [0]:
        yield field.function(z / (k + 1)), exp(z)
    elif not above and residues(below) == [0, half]:
        negative = (rational_value(z) or 0) < 0
        even, odd, root = (cos, sin, 2 * (-z).sqrt()) if negative else (cosh, sinh, 2 * z.sqrt())
        yield field.function(z / (k + 1) / (k + half)), even(root)
        yield field.function(z / (k + 1) / (k + 1 + half)), odd(root) / root
    elif len(above) == 1 and residues(below) == [0]:
        if rational_value(z) != 1:
            a = above[0] - (0 if above[0].variables() else floor(above[0].real() + 1))  # converges on the circle too
            yield field.function(z * (k + a) / (k + 1)), (1 - z) ** -a
        if residues(above) == [half]:
            yield field.function(z * (k + half) ** 2 / (k + 1 + half) / (k + 1)), arcsin(z.sqrt()) / z.sqrt()
            yield field.function(z * (k + 1 + half) * (k + 1) / (k + 2) ** 2), -4 * log((1 + (1 - z).sqrt()) / 2) / z
    elif residues(above) == [0] and residues(below) == [half]:
        if rational_value(z) != 1:
            yield field.function(z * (k + 1) / (k + 1 + half)), arcsin(z.sqrt()) / z.sqrt() / (1 - z).sqrt()
        yield field.function(z * (k + 1) ** 2 / (k + 1 + half) / (k + 2)), arcsin(z.sqrt()) ** 2 / z
    elif len(above) == len(below) == 2 and 0 in residues(below) and rational_value(z) == 1:
        (a, b), c = above, below[residues(below[:1]) == [0]]
        if not (gap := c - a - b).variables():
            for lower in (c + max(0, 1 - int(floor(gap.real()))) + extra for extra in (0, 1)):
                value = gamma(lower) * gamma(lower - a - b) / gamma(lower - a) / gamma(lower - b)
                yield field.function((k + a) * (k + b) / (k + lower) / (k + 1)), value


def _polylogarithmic(
    field: Field, reducer: Reducer, kernel: Factored, remainder: Parts
) -> list[tuple[Factored, Expression]] | None:
    """The kernel is a constant, so the remainder consists of fractions ``c/(k + offset)^order``."""
    z, known = field.expression(kernel), []
    for fraction in remainder.fractions:
        pole: Polynomial = fraction.pole.factor
        if pole.degrees()[K] > 1:
            adjoin_root(field, pole, K)
        offset, numerator = -root_expressions(field, pole, K)[0], fraction.numerator
        for order in range(fraction.order, 0, -1):
            numerator, digit = numerator.quo_rem(fraction.pole.polynomial)
            if digit:
                if (value := lerch(z, order, offset)) is None:
                    return None
                known.append((reducer.tower.factored(digit, {pole: order}) / reducer.v, value * offset**order))
    return known


def lerch(z: Expression, order: int, offset: Expression) -> Expression | None:
    """Return the sum of ``z^k/(k + offset)^order``; for ``z = order = 1`` without its logarithmic divergence."""
    rational, sign = rational_value(offset), rational_value(z)
    if rational is not None and (steps := int(rational.ceil()) - 1):
        value = lerch(z, order, offset - steps)
        skipped = sum(z**i / (offset - steps + i) ** order for i in range(min(steps, 0), max(steps, 0)))
        return None if value is None else (value - (skipped if steps > 0 else -skipped)) / z**steps
    if sign == 1:
        return _hurwitz(order, offset)
    if sign == -1:
        return (_hurwitz(order, offset / 2) - _hurwitz(order, (offset + 1) / 2)) / 2**order
    if rational == 1:
        return (-log(1 - z) if order == 1 else polylog(order, z)) / z
    if rational == QQ((1, 2)) and order == 1:
        root = z.sqrt()
        return (log(1 + root) - log(1 - root)) / root
    return None


def _hurwitz(order: int, offset: Expression) -> Expression:
    rational = rational_value(offset)
    if order > 1 and rational in (1, QQ((1, 2))):
        return SR(zeta(order)) * (1 if rational == 1 else 2**order - 1)
    if order > 1:
        return (-1) ** order * psi(order - 1, offset) / ZZ(order - 1).factorial()
    if rational is None or rational.denominator() not in (3, 4, 6):
        return -SR(psi(offset))
    # Gauss's digamma theorem; for these denominators its sines are square roots of rationals.
    q = rational.denominator()
    logs = sum(cos(2 * pi * i * offset) * log(sin(pi * i / q) ** 2) for i in range(1, (q + 1) // 2))
    return euler_gamma + log(SR(2 * q)) + pi / 2 * cot(pi * offset) - logs


def _unrecognized(constants: Constants, product: Product) -> Summands:
    """Name the series as a hypergeometric function, from a point past the zeros of its terms."""
    field = product.field
    rational = product.rational.complete()
    z, above, below = _roots(field, product.quotient(K) * rational.shift(K) / rational)
    start = max([0, *(1 - int(x) for x in map(rational_value, below) if x is not None and x.denominator() == 1)])
    name = hypergeometric([*(a + start for a in above), 1], [b + start for b in below], z, hold=True)
    values = [value for k in range(start) for value in constants.at([product], (0, k))]
    return values + constants.at([product * Product.of(field, constant=name)], (0, start))
