"""Polynomials in a single integer combination of two variables."""

from __future__ import annotations

from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ..errors import InputError
from .polynomials import Polynomial, irreducible_factors, total_degree


def integer_linear_type(polynomial: Polynomial, first: int, second: int) -> tuple[int, int] | None:
    """
    Return coprime ``(alpha, beta)`` with ``beta >= 0`` such that the polynomial is one in ``alpha*x + beta*y``,
    for the generators of these numbers; ``None`` when there are none.
    """
    ring = polynomial.parent()
    along_first, along_second = (polynomial._derivative(ring.gen(i)) for i in (first, second))
    if not along_second:
        return 1, 0
    slope = along_first.lc() / along_second.lc()
    if slope not in QQ or along_first != slope * along_second:
        return None
    return int(QQ(slope).numerator()), int(QQ(slope).denominator())


def integer_linear_decomposition(polynomial: Polynomial, x: Any, y: Any) -> tuple[Polynomial, dict[Any, Polynomial]]:
    """
    Split off the integer-linear factors of a multivariate polynomial.

    INPUT:

    - ``polynomial`` -- a nonzero element of a multivariate polynomial ring over a field
    - ``x``, ``y`` -- two generators of that ring

    OUTPUT: ``(rest, parts)``, where ``parts`` maps coprime ``(alpha, beta)`` to a univariate polynomial ``P``
    and the input is ``rest`` times the product of all ``P(alpha*x + beta*y)``. The input is integer-linear
    exactly when ``rest`` is free of ``x`` and ``y``.

    EXAMPLES::

        sage: from sage_hyperct.algebra import integer_linear_decomposition
        sage: R.<n, k> = QQ[]
        sage: integer_linear_decomposition(3*(n*k + 1)*((n - 2*k)^2 + 1)*(n + k), n, k)
        (3*n*k + 3, {(-1, 2): z^2 + 1, (1, 1): z})
    """
    ring = polynomial.parent()
    if not polynomial or x == y or x not in ring.gens() or y not in ring.gens():
        raise InputError("give a nonzero polynomial and two different generators of its ring")
    first, second = ring.gens().index(x), ring.gens().index(y)
    name = "z"
    while name in ring.variable_names():
        name += "_"
    line = PolynomialRing(ring, name)
    unit, factors = irreducible_factors(polynomial)
    rest = ring(unit)
    parts: dict[Any, Polynomial] = {}
    for factor, exponent in factors.items():
        direction = integer_linear_type(factor, first, second)
        if direction is None or factor.degree(x) == factor.degree(y) == 0:
            rest *= factor**exponent
            continue
        variable, slope = (y, direction[1]) if direction[1] else (x, 1)
        section = factor.subs({x if direction[1] else y: 0})
        coefficients = [section.coefficient({variable: i}) / slope**i for i in range(total_degree(factor) + 1)]
        parts[direction] = parts.get(direction, 1) * line(coefficients) ** exponent
    return rest, dict(sorted(parts.items()))
