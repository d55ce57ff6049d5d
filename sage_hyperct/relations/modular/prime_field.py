"""
Arithmetic modulo a prime below 2^26, on NumPy arrays of 64-bit integers.

A product of two residues has 52 bits, so 2048 of them can be added before reducing. With one operand cut into
pieces, matrix products and convolutions run exactly in floating point.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import accumulate
from math import isqrt
from typing import Any, TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...algebra.balanced_folds import in_pairs

Array: TypeAlias = Any

PRIME_BITS = 26
_SAFE_SUMMANDS = 2000
_LARGEST_HANKEL = 3000


class PrimeField:
    """The residues modulo ``p``. Inverting a zero raises ``ZeroDivisionError``."""

    def __init__(self, p: int) -> None:
        self.p = p

    def reduce(self, values: Array) -> Array:
        """Return the residues. NumPy's floor division by a scalar is vectorized and its remainder is not."""
        multiples = values // self.p
        multiples *= self.p
        return np.subtract(values, multiples, out=multiples)

    def inverse(self, values: Array) -> Array:
        """Invert all entries of a flat array, with three multiplications each."""
        size = len(values)
        if size <= 8:
            if not values.all():
                raise ZeroDivisionError
            return np.array([pow(x, -1, self.p) for x in values.tolist()], dtype=np.int64)
        pairs = (np.append(values, 1) if size % 2 else values).reshape(2, -1)
        return self.reduce(pairs[::-1] * self.inverse(self.reduce(pairs[0] * pairs[1]))).ravel()[:size]

    def running_products(self, values: Array) -> Array:
        """Return 1 and the products of the first one, two, ... entries."""
        return np.fromiter(accumulate(values.tolist(), lambda a, b: a * b % self.p, initial=1), dtype=np.int64)

    def powers(self, base: Array, count: int) -> Array:
        """Return the rows ``base^0, ..., base^(count - 1)``."""
        table = np.ones((count, len(base)), dtype=np.int64)
        filled = 1
        while filled < count:
            new = min(filled, count - filled)
            table[filled : filled + new] = self.reduce(table[:new] * base)
            base, filled = self.reduce(base * base), filled + new
        return table

    def bilinear(self, product: Callable[[Array], Array], operand: Array, summands: int) -> Array:
        """Apply a floating-point linear map whose sums have ``summands`` terms with coefficients below 2^26."""
        bits = min(13, 53 - PRIME_BITS - summands.bit_length())
        total = None
        for low in reversed(range(0, PRIME_BITS, bits)):
            part = product(((operand >> low) & ((1 << bits) - 1)).astype(np.float64)).astype(np.int64)
            if total is not None:
                part += (total if bits == 13 and summands < 1000 else self.reduce(total)) << bits
            total = part
        return self.reduce(total)

    def matmul(self, left: Array, right: Array) -> Array:
        """Multiply matrices; ``right`` is in floating point already."""
        return self.bilinear(lambda piece: piece @ right, left, len(right))

    def convolve(self, left: Array, right: Array) -> Array:
        """Multiply polynomials."""
        fixed = right.astype(np.float64)
        return self.bilinear(lambda piece: np.convolve(piece, fixed), left, min(len(left), len(right)))

    def contract(self, subscripts: str, left: Array, right: Array) -> Array:
        """Return an Einstein sum over the first axis of both operands."""
        total = self.reduce(np.einsum(subscripts, left[:_SAFE_SUMMANDS], right[:_SAFE_SUMMANDS]))
        if len(left) > _SAFE_SUMMANDS:
            total = self.reduce(total + self.contract(subscripts, left[_SAFE_SUMMANDS:], right[_SAFE_SUMMANDS:]))
        return total


class Nodes:
    """Evaluation and interpolation at consecutive residues, by baby steps and giant steps."""

    def __init__(self, field: PrimeField, first: int, count: int, degree: int) -> None:
        self.field = field
        self.values = field.reduce(np.arange(first, first + count, dtype=np.int64))
        self._step = min(degree + 1, 3 * isqrt(degree) + 8)
        baby = field.powers(self.values, self._step + 1)
        self._baby = baby[:-1].astype(np.float64)
        self._giant = field.powers(baby[-1], degree // self._step + 1)

    def evaluate(self, coefficients: Array) -> Array:
        """Return the values of polynomials, one in each row."""
        rows, length = coefficients.shape
        if length <= self._step:
            return self.field.matmul(coefficients, self._baby[:length])
        blocks = -(-length // self._step)
        padded = np.zeros((rows, blocks * self._step), dtype=np.int64)
        padded[:, :length] = coefficients
        parts = self.field.matmul(padded.reshape(-1, self._step), self._baby).reshape(rows, blocks, -1)
        return self.field.contract("brt,bt->rt", parts.transpose(1, 0, 2), self._giant[:blocks])

    def vanishing(self, count: int) -> Array:
        """Return the monic polynomial whose roots are the first ``count`` nodes."""
        width = isqrt(count) + 1
        roots = np.zeros(-(-count // width) * width, dtype=np.int64)
        roots[:count] = self.values[:count]
        blocks = np.zeros((len(roots) // width, width + 1), dtype=np.int64)
        blocks[:, 0] = 1
        for root in roots.reshape(width, -1, 1):
            blocks[:, 1:] = self.field.reduce(blocks[:, 1:] - root * blocks[:, :-1])
        return in_pairs(self.field.convolve, list(blocks))[: count + 1][::-1]

    def interpolate(self, values: Array, vanishing: Array) -> Array:
        """Return the polynomials with these rows of values at the first nodes, from their weighted power sums."""
        field, (rows, count) = self.field, values.shape
        inverses = field.inverse(field.running_products(np.arange(1, count)))
        weights = inverses * inverses[::-1]
        weights[count % 2 :: 2] *= -1
        weighted = field.reduce(values * field.reduce(weights))
        spread = field.reduce(weighted[:, None, :] * self._giant[: -(-count // self._step), :count])
        sums = field.matmul(spread.reshape(-1, count), self._baby[:, :count].T).reshape(rows, -1)[:, :count]
        if rows == 1 or count > _LARGEST_HANKEL:
            return np.array([field.convolve(row, vanishing[:0:-1])[:count][::-1] for row in sums])
        padded = np.concatenate((vanishing[1:], np.zeros(count - 1)))
        return field.matmul(sums, sliding_window_view(padded, count).copy())


def limbs(integers: Sequence[int]) -> Array:
    """Return the absolute values in base 2^16, one row each, lowest digit first."""
    length = 2 * (max(abs(x).bit_length() for x in integers) // 16 + 1)
    data = b"".join(abs(x).to_bytes(length, "little") for x in integers)
    return np.frombuffer(data, dtype="<u2").reshape(len(integers), -1)


class IntegerPolynomials:
    """Polynomials over the integers, packed so that reducing them modulo a prime is one matrix product."""

    def __init__(self, polynomials: Sequence[Sequence[int]]) -> None:
        self.shape = (len(polynomials), max(map(len, polynomials)))
        flat = [(i * self.shape[1] + j, c) for i, p in enumerate(polynomials) for j, c in enumerate(p) if c]
        self._places = np.array([place for place, _ in flat])
        self._signs = np.array([1 if c > 0 else -1 for _, c in flat])
        self._limbs = limbs([c for _, c in flat]).T.astype(np.float64)

    def modulo(self, field: PrimeField) -> Array:
        """Return the coefficients as residues, one polynomial in each row."""
        residues = field.matmul(field.running_products(np.full(len(self._limbs) - 1, 2**16)), self._limbs)
        dense = np.zeros(self.shape[0] * self.shape[1], dtype=np.int64)
        dense[self._places] = field.reduce(residues * self._signs)
        return dense.reshape(self.shape)
