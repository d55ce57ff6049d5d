"""The value of one convergent series, without ``n``: reduce it, and recognize what is left."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from math import factorial
from typing import NamedTuple

from sage.functions.hypergeometric import hypergeometric
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from ...algebra.factored import Factored
from ...algebra.polynomials import Polynomial, integer_roots, shifted
from ...algebra.shift_classes import by_class, rational_normal_form
from ...algebra.tower import tower_for
from ...errors import UndefinedSumError, UnsupportedError
from ...reduction.reducer import Reducer
from ...size_limits import check_limit
from ...terms.atoms import Expression, algebraic_value, in_prime_logarithms, multiplicands, rational_value, summands
from ...terms.exact_values import Constants, Summands, scaled
from ...terms.fields import Field
from ...terms.products import Product
from ...terms.values import point, value_at
from ..geometry.lines import K, N, Threshold
from .asymptotics import limit_at_infinity
from .convergence import require_convergence
from .lerch import Lerch, lerch_total
from .matching import combination
from .radicals import roots_in_k

_ONE = SR.one()


class Part(NamedTuple):
    """A product without variables, times a closed form or times some values of Lerch's function."""

    weight: Product
    value: Expression = _ONE
    lerchs: tuple[Lerch, ...] = ()


def series_value(constants: Constants, product: Product) -> Summands:
    """Return the sum of the series of a product, in the constants of a problem."""
    field, values = product.field, []
    for weight, value, lerchs in series_parts(product):
        number, first = constants.split(weight)
        value = in_prime_logarithms((lerch_total(lerchs) if lerchs else value) * constants.expressions[number]).expand()
        for factor in (factor for summand in summands(value) for factor in multiplicands(summand)):
            if field.numbers.field is QQ and _is_square_root(factor):
                field.function(factor)  # in the field, it can select one of two conjugate solutions
        values += scaled(constants.read(value), first)
    return values


def _is_square_root(factor: Expression) -> bool:
    return (
        algebraic_value(factor) is not None and rational_value(factor) is None and rational_value(factor**2) is not None
    )


def series_parts(product: Product, named: bool = False) -> list[Part]:
    """
    Sum over ``k >= 0`` a product that has no zero or pole of a gamma, and no pole, there.

    A series that diverges slowly gets its finite part, so that such parts can cancel. With ``named``, what
    does not telescope is written as a hypergeometric function.
    """
    field = product.field
    kernel, moved = rational_normal_form(product.quotient(K), K)
    base, shell = replace(product, rational=moved**-1), product.rational * moved
    reducer = Reducer(tower_for([kernel, shell], K, always=[N]), kernel)
    remainder = reducer.reduce_shell(shell).remainder
    if remainder and named:
        return _named(product)
    if remainder and by_class(kernel.factors, K)[1]:
        found = combination(field, reducer, kernel, shell, remainder)
        if not found:
            return _named(product)
        known = [weight * instance.shell for weight, instance in found]
        parts = [
            part
            for shell, (_, instance) in zip(known, found, strict=True)
            for part in _at(base.scaled(shell), 0, instance.value)
        ]
    else:  # the kernel is a constant, so the remainder consists of fractions
        known = [reducer.tower.factored(f.numerator, {f.pole.factor: f.order}) / reducer.v for f in remainder.fractions]
        lerchs = tuple(x for fraction in known for x in _fractions(field, field.expression(kernel), fraction))
        parts = [part._replace(lerchs=lerchs) for part in _at(base, 0) if lerchs]
    remainder, pieces = reducer.reduce_shell(Factored.sum(field.ring, [shell, *(-x for x in known)]), record=True)
    assert not remainder
    antidifference = base.scaled(reducer.together(reducer.total(pieces)))
    limit = limit_at_infinity(antidifference, Threshold())
    return [*parts, *_at(antidifference.scaled(-1), 0), *(_at(limit, 0) if limit else ())]


def _at(product: Product, k: int, value: Expression = _ONE) -> list[Part]:
    weight = value_at(product, point(product.field, (0, k)))
    return [] if weight is None else [Part(weight, value)]


def _fractions(field: Field, z: Expression, fraction: Factored) -> Iterator[Lerch]:
    """Split a proper fraction with one irreducible pole at the roots of that."""
    k, scalars = field.ring.gen(K), field.ring.fraction_field()
    (pole,) = (f for f in fraction.poles() if f.degree(k))
    order, ring = -fraction.factors[pole], PolynomialRing(scalars, "root_")
    rest = fraction * Factored.of(pole) ** order

    def in_root(polynomial: Polynomial) -> Polynomial:
        return ring([polynomial.coefficient({k: i}) for i in range(polynomial.degree(k) + 1)])

    def taylor(polynomial: Polynomial, first: int) -> Polynomial:
        """Return the expansion at a root, from the term of this degree on."""
        degrees = range(first, first + order)
        return ring["t_"](
            [polynomial.derivative(*[ring.gen()] * i) / factorial(i) if i else polynomial for i in degrees]
        )

    modulus = in_root(pole)
    above = taylor(in_root(rest.numerator()) / scalars(rest.denominator()), 0)
    below = (taylor(modulus, 1) ** order).truncate(order)
    inverse, roots, digits = ring(below[0]).inverse_mod(modulus), roots_in_k(field, pole), []
    for i in range(order):
        digits.append((above[i] - sum(below[i - j] * digits[j] for j in range(i))) * inverse % modulus)
        coefficients = [field.pretty(Factored(c.numerator()) / Factored(c.denominator())) for c in digits[i]]
        for root in roots if digits[i] else ():
            weight = SR.zero().add(*(c * (root**j).expand() for j, c in enumerate(coefficients)))
            yield Lerch(weight, z, order - i, -root)


def _named(product: Product) -> list[Part]:
    """Name the series as hypergeometric functions, each from a point past the zeros of its terms."""
    field, k = product.field, product.field.ring.gen(K)
    try:
        require_convergence(product, Threshold())
    except UndefinedSumError:
        raise UnsupportedError("the series converges, but we have no values for its divergent parts") from None
    rational, parts = product.rational.complete(), []
    curved = Factored(field.ring.one(), {f: e for f, e in rational.factors.items() if e > 0 and f.degree(k) > 1})
    polynomial, falling = curved.numerator(), rational / curved
    for j in range(polynomial.degree(k) + 1):  # Newton's expansion, which needs no roots
        if coefficient := polynomial.coefficient({k: 0}):
            parts += _hypergeometric(replace(product, rational=falling * Factored(coefficient)))
        polynomial, falling = shifted(polynomial, K, 1) - polynomial, falling * Factored.of((k - j) * QQ((1, j + 1)))
    return parts


def _hypergeometric(product: Product) -> list[Part]:
    field, rational, (n, k, *parameters) = product.field, product.rational.complete(), product.field.ring.gens()
    start = max([0, *(root + 1 for f in rational.factors for root in integer_roots(field.ring(f(k, n, *parameters))))])
    check_limit("length", start)
    quotient = (product.quotient(K) * rational.shift(K) / rational).shift(K, start) * Factored.of(k + 1)
    z = Factored(quotient.complete().rest)
    sides: dict[bool, list[Expression]] = {True: [], False: []}
    for factor, exponent in quotient.complete().factors.items():
        z = z * Factored.of(factor.coefficient({k: factor.degree(k)})) ** exponent
        if factor.degree(k):
            sides[exponent > 0] += [-root for root in roots_in_k(field, factor)] * abs(exponent)
    name = hypergeometric(*(sorted(sides[side], key=str) for side in (True, False)), field.expression(z), hold=True)
    return [*(part for i in range(start) for part in _at(product, i)), *_at(product, start, name)]
