"""Sage's Ore polynomial rings for the shift."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, TypeAlias

from sage.rings.polynomial.ore_polynomial_element import OrePolynomial
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ..errors import InputError
from .polynomials import Polynomial, Ring

Operator: TypeAlias = Any


@lru_cache(maxsize=256)
def shift_ring(numbers: Ring, names: tuple[str, ...]) -> Ring:
    """Return the operators over the rational functions in ``names``, twisted by the shift of the first name."""
    field = PolynomialRing(numbers, list(names)).fraction_field()
    twist = field.hom([field.gen(0) + 1, *field.gens()[1:]])
    name = "S" + names[0]
    while name in names:
        name += "_"
    ring = OrePolynomialRing(field, twist, name)
    # Sage cannot invert a map of fraction fields on its own, and left division needs the inverse.
    ring.twisting_morphism().inverse.set_cache(field.hom([field.gen(0) - 1, *field.gens()[1:]]))
    ring.__reduce_ex__ = lambda _: (shift_ring, (numbers, names))  # so that a loaded operator has the inverse too
    return ring


def renamed(polynomial: Polynomial, ring: Ring) -> Polynomial:
    """Move a polynomial to a ring that has generators of the same names for those that occur in it."""
    source = polynomial.parent()
    if source is ring:
        return polynomial
    names = source.variable_names()
    places = [names.index(name) if name in names else None for name in ring.variable_names()]
    univariate = not hasattr(ring, "term_order")
    terms = {}
    for key, coefficient in polynomial.dict().items():
        powers = key if hasattr(source, "term_order") else (key,)
        moved = tuple(0 if i is None else powers[i] for i in places)
        terms[moved[0] if univariate else moved] = coefficient
    return ring(terms)


def make_operator(ring: Ring, coefficients: Sequence[Polynomial]) -> Operator:
    """Return the operator with these polynomial coefficients, lowest order first."""
    field = ring.base_ring()
    return ring([field(renamed(c, field.ring())) for c in coefficients])


def check_operator(operator: Any) -> None:
    """Refuse anything but a recurrence operator in the first generator of a rational function field."""
    if isinstance(operator, OrePolynomial):
        ring = operator.parent()
        first, *others = ring.base_ring().gens()
        twist = ring.twisting_morphism()
        if (
            twist
            and not ring.twisting_derivation()
            and twist(first) == first + 1
            and all(twist(x) == x for x in others)
        ):
            return
    raise InputError(f"{operator} is not an operator in an OrePolynomialRing twisted by n -> n + 1")


def cleared(fractions: Sequence[Any]) -> list[Polynomial]:
    """Return elements of a fraction field times their common denominator."""
    common = fractions[0].parent().ring().one()
    for fraction in fractions:
        common = common.lcm(fraction.denominator())
    return [f.numerator() * (common // f.denominator()) for f in fractions]


def polynomial_coefficients(operator: Operator) -> list[Polynomial]:
    """Return the coefficients of a nonzero operator times their common denominator."""
    field = operator.base_ring().fraction_field()
    return cleared([field(c) for c in operator.list()])
