"""The exact check of a relation among the shifts of a vector."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from typing import Any

from sage.arith.functions import lcm

from ..algebra.polynomials import Polynomial, combined, least_common, multiplied_out
from .vectors import Orbit, ShiftMatrix, Vector


def holds(relation: Sequence[Polynomial], start: Vector, matrix: ShiftMatrix) -> bool:
    """
    Tell whether ``sum(c[i] * v[i])`` is zero.

    The coefficients are by far the largest operands, so each takes part in one product for each row, over the
    integers. Horner's rule would multiply them by every entry of the matrix, and is several times slower.
    """
    vectors = list(islice(Orbit(matrix.ring, start, matrix.advance).vectors(), len(relation)))
    rows: dict[tuple[int, ...], list[Any]] = {}
    for key in matrix.columns:
        rows.setdefault(tuple(i for i, vector in enumerate(vectors) if key in vector.entries), []).append(key)
    for support, keys in rows.items():
        common = least_common(vectors[i].denominator for i in support)
        cofactors = {i: multiplied_out(combined(common, vectors[i].denominator, -1), 1) for i in support}
        for key in keys:
            pairs = [(relation[i], vectors[i].entries[key] * cofactors[i]) for i in support]
            scale = lcm([c.denominator() * x.denominator() for c, x in pairs])
            if sum(c.numerator() * (x * (scale // c.denominator())).numerator() for c, x in pairs):
                return False
    return True
