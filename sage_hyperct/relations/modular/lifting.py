"""From residues modulo many primes to integers with a common denominator."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import prod

import numpy as np
from sage.rings.integer import Integer

from .prime_field import Array, limbs

_MARGIN_BITS = 32
_PRIMES_AT_ONCE = 2000


def chinese_remainders(residues: Array, primes: Sequence[int]) -> tuple[list[Integer], Integer]:
    """Combine the rows of residues, one for each prime, by a matrix product with the digits of the cofactors."""
    modulus = prod(primes)
    cofactors = [modulus // p for p in primes]
    inverses = np.array([pow(c % p, -1, p) for c, p in zip(cofactors, primes, strict=True)], dtype=np.int64)
    weights = (residues * inverses[:, None] % np.array(primes)[:, None]).T.astype(np.float64)
    digits = limbs(cofactors).astype(np.float64)
    values = [0] * len(weights)
    for low in range(0, len(primes), _PRIMES_AT_ONCE):
        sums = (weights[:, low : low + _PRIMES_AT_ONCE] @ digits[low : low + _PRIMES_AT_ONCE]).astype("<u8")
        for phase in range(4):  # every fourth 64-bit sum starts where the one before it ends
            rows = np.ascontiguousarray(sums[:, phase::4])
            values = [
                v + (int.from_bytes(row.tobytes(), "little") << 16 * phase) for v, row in zip(values, rows, strict=True)
            ]
    return list(map(Integer, values)), Integer(modulus)


def _denominator(residue: Integer, modulus: Integer) -> Integer | None:
    """Return the denominator of the first convergent that is far better than chance; it need not be balanced."""
    previous, current, before, cofactor = int(modulus), int(residue), 0, 1
    while current:
        quotient, remainder = divmod(previous, current)
        if quotient >> _MARGIN_BITS:
            return Integer(abs(cofactor))
        previous, current, before, cofactor = current, remainder, cofactor, before - quotient * cofactor
    return None


def common_denominator(values: Iterable[Integer], modulus: Integer) -> Integer | None:
    """Build the denominator up, value by value; ``None`` when the modulus is still too small."""
    denominator, small = Integer(1), modulus >> _MARGIN_BITS
    for value in values:
        residue = value * denominator % modulus
        if small < residue < modulus - small:
            if (more := _denominator(residue, modulus)) is None:
                return None
            denominator *= more
            if denominator > small:
                return None
    return denominator


def balanced(value: Integer, modulus: Integer) -> Integer:
    """Return the representative of least absolute value."""
    value %= modulus
    return value - modulus if 2 * value > modulus else value
