"""
The exact check of a relation among the shifts of a vector.

The coefficients are by far the largest operands, so each takes part in one product for each row, over the integers.
Horner's rule would multiply them by every entry of the matrix, and is several times slower.
"""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from functools import partial
from itertools import islice
from typing import NamedTuple

from sage.arith.functions import lcm

from ...algebra.polynomials import (
    Exponents,
    Number,
    Polynomial,
    combined,
    least_common,
    multiplied_out,
    over_the_integers,
)
from ..vectors import Orbit, ShiftMatrix, Vector
from .workers import shared_out

_SLACK = 1.25  # by which a denominator may outgrow the first of its chain


class _Multiple(NamedTuple):
    """``weight * rows/(scale * denominator)``, with all polynomials over the integers."""

    weight: Polynomial
    rows: list[Polynomial]
    scale: Number
    denominator: Exponents


def holds(relation: Sequence[Polynomial], start: Vector, matrix: ShiftMatrix, executor: Executor | None = None) -> bool:
    """Tell whether ``sum(c[i] * v[i])`` is zero."""
    vectors = list(islice(Orbit(matrix.ring, start, matrix.advance).vectors(), len(relation)))
    weights = over_the_integers(relation)[0]
    rows = [{i: v.entries[key] for i, v in enumerate(vectors) if key in v.entries} for key in matrix.columns]
    task = partial(_rows_vanish, weights, [vector.denominator for vector in vectors])
    return task(rows) if executor is None else all(shared_out(executor, task, sorted(rows, key=len)))


def _rows_vanish(
    weights: list[Polynomial], denominators: list[Exponents], rows: Sequence[dict[int, Polynomial]]
) -> bool:
    """Rows with their entries in the same vectors share the cofactors of the denominators."""
    by_support: dict[tuple[int, ...], list[dict[int, Polynomial]]] = {}
    for row in filter(None, rows):
        by_support.setdefault(tuple(row), []).append(row)
    for support, group in by_support.items():
        multiples = [
            _Multiple(weights[i], *over_the_integers([row[i] for row in group]), denominators[i]) for i in support
        ]
        if any(_total(multiples).rows):
            return False
    return True


def _degree(multiples: list[_Multiple]) -> int:
    common = least_common(multiple.denominator for multiple in multiples)
    return int(sum(e * factor.degree() for factor, e in common.items() if e > 0))


def _total(multiples: list[_Multiple]) -> _Multiple:
    """Add. The denominators often form a few nested chains, and adding along each first keeps most products short."""
    chains: list[list[_Multiple]] = []
    for multiple in reversed(multiples):
        nested = (chain for chain in chains if _degree([chain[0], multiple]) <= _SLACK * _degree(chain[:1]))
        if (chain := next(nested, None)) is None:
            chains.append([multiple])
        else:
            chain.append(multiple)
    length = max(multiple.weight.degree() for multiple in multiples)
    whole = (length + _degree(multiples)) ** 2  # a product costs its degree times its bits, which grow alike
    by_chains = sum(len(chain) * (length + _degree(chain)) ** 2 + whole for chain in chains)
    return _over_common_denominator(
        list(map(_over_common_denominator, chains)) if by_chains < len(multiples) * whole else multiples
    )


def _over_common_denominator(multiples: list[_Multiple]) -> _Multiple:
    common, scale = least_common(m.denominator for m in multiples), lcm([m.scale for m in multiples])
    one = multiples[0].weight.parent().one()
    rows = [0 * one] * len(multiples[0].rows)
    for weight, own, own_scale, denominator in multiples:
        missing = {factor.numerator(): e for factor, e in combined(common, denominator, -1).items()}
        cofactor = multiplied_out(missing, one) * (scale // own_scale)
        rows = [row + x * cofactor * weight for row, x in zip(rows, own, strict=True)]
    return _Multiple(one, rows, scale, common)
