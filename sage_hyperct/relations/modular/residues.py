"""Arithmetic on NumPy arrays of residues, which are doubles of absolute value at most ``p/2 + 2`` for ``p < 2^24``."""

from __future__ import annotations

from math import isqrt
from typing import Any, TypeAlias

import numpy as np

from ...algebra.balanced_folds import in_pairs

Array: TypeAlias = Any

PRIME_BITS = 24
_SUMMANDS = 120  # products that add up exactly
_FEW = 16


def reduce(values: Array, p: Any) -> Array:
    """Return the residues of integers below 2^53 - 2^24."""
    multiples = values * (1 / p)
    np.rint(multiples, out=multiples)
    multiples *= p
    return np.subtract(values, multiples, out=multiples)


def inverse(values: Array, p: int) -> Array:
    """Invert all entries, with three multiplications each; zero stays zero."""
    if values.all():
        return _inverses(values.ravel(), p).reshape(values.shape)
    return inverse(values + (values == 0), p) * (values != 0)


def _inverses(values: Array, p: int) -> Array:
    if (size := len(values)) <= _FEW:
        return reduce(np.array([pow(int(x), -1, p) for x in values.tolist()], dtype=float), p)
    pairs = (np.append(values, 1) if size % 2 else values).reshape(2, -1)
    return reduce(pairs[::-1] * _inverses(reduce(pairs[0] * pairs[1], p), p), p).ravel()[:size]


def running_products(values: Array, p: int) -> Array:
    """Return 1 and the products of the first one, two, ... entries, along the last axis and without the last."""
    result, step = np.concatenate((np.ones_like(values[..., :1]), values[..., :-1]), axis=-1), 1
    while step < values.shape[-1]:
        result[..., step:] = reduce(result[..., step:] * result[..., :-step], p)
        step *= 2
    return result


def powers(base: Array, count: int, p: Any) -> Array:
    """Return the rows ``base^0, ..., base^(count - 1)``."""
    table, filled = np.ones((count, len(base))), 1
    while filled < count:
        new = min(filled, count - filled)
        table[filled : filled + new] = reduce(table[:new] * base, p)
        base, filled = reduce(base * base, p), filled + new
    return table


def matmul(left: Array, right: Array, p: int) -> Array:
    """Multiply matrices."""
    total = reduce(left[..., :_SUMMANDS] @ right[:_SUMMANDS], p)
    for low in range(_SUMMANDS, len(right), _SUMMANDS):
        total += left[..., low : low + _SUMMANDS] @ right[low : low + _SUMMANDS]
        total = reduce(total, p)
    return total


def contract(subscripts: str, left: Array, right: Array, p: int) -> Array:
    """Return an Einstein sum over the first axis of both operands."""
    total = reduce(np.einsum(subscripts, left[:_SUMMANDS], right[:_SUMMANDS]), p)
    for low in range(_SUMMANDS, len(right), _SUMMANDS):
        total = reduce(total + np.einsum(subscripts, left[low : low + _SUMMANDS], right[low : low + _SUMMANDS]), p)
    return total


def vanishing(nodes: Array, p: int) -> Array:
    """Return the monic polynomial with these roots."""

    def product(left: Array, right: Array) -> Array:
        high = np.rint(left / 2**12)
        return reduce(reduce(np.convolve(high, right), p) * 2**12 + np.convolve(left - high * 2**12, right), p)

    width = isqrt(len(nodes)) + 1
    roots = np.concatenate((nodes, np.zeros(-len(nodes) % width)))
    blocks = np.zeros((len(roots) // width, width + 1))
    blocks[:, 0] = 1
    for root in roots.reshape(width, -1, 1):
        blocks[:, 1:] = reduce(blocks[:, 1:] - root * blocks[:, :-1], p)
    return in_pairs(product, list(blocks))[: len(nodes) + 1][::-1]
