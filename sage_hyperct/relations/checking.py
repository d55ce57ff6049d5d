"""The exact check of a relation among the shifts of a vector, over the integers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.arith.functions import lcm
from sage.arith.misc import gcd

from ..algebra.polynomials import Polynomial, combined, least_common, multiplied_out
from .vectors import ShiftMatrix, Vector


def integer_entries(vectors: Sequence[Vector], one: Polynomial) -> tuple[list[dict[Any, Polynomial]], Polynomial]:
    """Return the vectors over ``ZZ[n]`` and their one denominator."""
    common = least_common(vector.denominator for vector in vectors)
    cofactors = (multiplied_out(combined(common, vector.denominator, -1), one) for vector in vectors)
    rational = [{key: x * c for key, x in vector.entries.items()} for vector, c in zip(vectors, cofactors, strict=True)]
    scale = lcm([x.denominator() for entries in rational for x in entries.values()])
    integral = [{key: (x * scale).numerator() for key, x in entries.items()} for entries in rational]
    return integral, (multiplied_out(common, one) * scale).numerator()


def holds(relation: Sequence[Polynomial], start: Vector, matrix: ShiftMatrix) -> bool:
    """Tell whether ``sum(c[i] * v[i])`` is zero, for integer polynomials ``c``."""
    one = matrix.ring.one()
    (entries,), denominator = integer_entries([start], one)
    columns, below = integer_entries(list(matrix.columns.values()), one)
    following = below.parent().gen() + 1
    # The contents are multiplied in afterwards: FLINT pads a product to the width of its largest coefficient.
    by_key = {
        key: [(row, x.content(), x // x.content()) for row, x in column.items()]
        for key, column in zip(matrix.columns, columns, strict=True)
    }
    vectors = [(entries, denominator)]
    while len(vectors) < len(relation):
        moved: dict[Any, Polynomial] = {}
        for key, entry in entries.items():
            weight = entry(following)
            for row, content, factor in by_key[key]:
                moved[row] = weight * factor * content + moved.get(row, 0)
        entries, denominator = _cancelled({row: x for row, x in moved.items() if x}, denominator(following) * below)
        vectors.append((entries, denominator))
    # The coefficients are by far the largest operands: each entry of the sum takes one product with each.
    coefficients = [c.numerator() for c in relation]
    for key in matrix.columns:
        terms = [
            (c, *_lowest(entries[key], d))
            for c, (entries, d) in zip(coefficients, vectors, strict=True)
            if key in entries
        ]
        common = lcm([d for _, _, d in terms])
        if sum(c * (x * (common // d)) for c, x, d in terms):
            return False
    return True


def _lowest(numerator: Polynomial, denominator: Polynomial) -> tuple[Polynomial, Polynomial]:
    divisor = numerator.gcd(denominator)
    return numerator // divisor, denominator // divisor


def _cancelled(entries: dict[Any, Polynomial], denominator: Polynomial) -> tuple[dict[Any, Polynomial], Polynomial]:
    """Divide by the denominator's gcd with a combination of the entries, if that divides them all."""
    divisor = denominator.gcd(sum(i * i * x for i, x in enumerate(entries.values(), 1)))
    content = gcd([denominator.content(), *(x.content() for x in entries.values())])
    divisor = divisor // divisor.content() * content
    divided = {row: x.quo_rem(divisor) for row, x in entries.items()}
    if any(remainder for _, remainder in divided.values()):
        return entries, denominator
    return {row: quotient for row, (quotient, _) in divided.items()}, denominator // divisor
