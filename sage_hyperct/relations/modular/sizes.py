"""
Bounds for the numerator of ``sum(c[i] * v[i])``, found without computing it.

Horner's rule is followed on sizes. The *norm* of a polynomial is the sum of the absolute values of its terms, with 1
for the variables and a bound on its conjugates for the field's generator. It bounds the coefficients in every
embedding, and that of a product is at most the product of the norms. A fraction is described by a known multiple of
its denominator, and by how much the degrees and the logarithm of the norm of its numerator exceed those of that
multiple. Widening the multiple leaves the excess as it is.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import lcm, log2, prod
from typing import Any, NamedTuple

import numpy as np

from ...algebra.polynomials import Polynomial, combined, least_common, shifted
from ..vectors import Vector
from .residues import Array
from .system import Denominator, Integers, Packed, System

_SMALL_DIVISORS = range(2, 100)
_ROUNDING = 1e-9  # far above the relative error of the floating-point logarithms


class Sizes(NamedTuple):
    """Bounds for the degree in each parameter and then in ``n``, and for the bits of the coefficients."""

    degrees: list[int]
    bits: float


class _Measures:
    """The degrees and the norms of a list of polynomials; minus infinity for zero."""

    def __init__(self, packed: Packed, root_bits: float) -> None:
        power, *others, rows, n = np.unravel_index(packed.places, packed.shape)
        self.degrees = np.full((packed.shape[-2], len(others) + 1), -np.inf)
        for axis, powers in enumerate((*others, n)):
            np.maximum.at(self.degrees[:, axis], rows, powers * 1.0)
        self._by_power = np.full(packed.shape[-2:], -np.inf)
        np.logaddexp2.at(self._by_power, (rows, n), packed.logarithms() + power * root_bits)

    def bits(self, shift: int = 0) -> Array:
        """Bound the logarithms of the norms, with ``n + shift`` for ``n``."""
        terms = self._by_power + np.arange(self._by_power.shape[1]) * log2(1 + shift)
        return np.logaddexp2.reduce(terms, axis=1)


def _small_factors(number: int) -> dict[int, int]:
    """Split off the small primes, so that common multiples stay near the least one."""
    factors: dict[int, int] = {}
    for divisor in _SMALL_DIVISORS:
        while number % divisor == 0:
            number, factors[divisor] = number // divisor, factors.get(divisor, 0) + 1
    return factors | {number: 1}


def _shifted_denominators(
    integers: Integers, denominators: Sequence[Denominator], order: int, root_bits: float
) -> tuple[Array, Array]:
    """Return the exponents by shift, denominator and factor, and the degrees and the bits of each factor."""
    one = integers.ring.one()
    factored = [{one * q: e for q, e in _small_factors(d.number).items()} | d.factors for d in denominators]
    orbits: dict[Any, list[int]] = {f: [] for factors in factored for f in factors}
    number: dict[Any, int] = {}
    for factor, places in orbits.items():
        for _ in range(order + 1):
            places.append(number.setdefault(factor, len(number)))
            factor = shifted(factor, 0, 1)
    exponents = np.zeros((order + 1, len(denominators), len(number)), dtype=np.int32)
    for i, factors in enumerate(factored):
        for factor, exponent in factors.items():
            exponents[range(order + 1), i, orbits[factor]] += exponent
    measures = _Measures(integers.packed(integers.cleared(number)[0]), root_bits)
    return exponents, np.column_stack((measures.degrees, measures.bits()))


def residue_sizes(integers: Integers, system: System, denominators: Sequence[Denominator], relation: Packed) -> Sizes:
    """Bound the numerators of all rows. They have coefficients in the ring that the field's generator spans."""
    *lower, _ = integers.polynomial
    root_bits = 1 + max((log2(abs(c)) / (len(lower) - i) for i, c in enumerate(lower) if c), default=0)  # Fujiwara
    size, order = len(system.slots), relation.shape[-2] - 1
    exponents, factors = _shifted_denominators(integers, denominators, order, root_bits)
    entries, weights = _Measures(system.polynomials, root_bits), _Measures(relation, root_bits)
    weight_sizes = np.column_stack((weights.degrees, weights.bits()))
    # One more column, for the start: w = A(n + i) w + v(n + i) c[i].
    slots = np.column_stack((system.slots, np.arange(size) + len(entries.degrees) - 3 * size - 2))
    excess, below = np.full((size, factors.shape[1]), -np.inf), np.zeros((size, len(factors)), dtype=np.int32)
    for i in reversed(range(order + 1)):
        own = np.column_stack((entries.degrees, entries.bits(i)))[slots]
        terms = own + (np.vstack((excess, weight_sizes[i])) - exponents[i] @ factors)
        terms[slots < 0] = -np.inf
        excess = np.column_stack((terms[..., :-1].max(axis=1), np.logaddexp2.reduce(terms[..., -1], axis=1)))
        columns = np.vstack((below, 0 * below[0])) + exponents[i]
        below = np.array(
            [columns[used].max(axis=0) if used.any() else 0 * columns[0] for used in terms[..., -1] > -np.inf]
        )
    *degrees, bits = np.maximum((excess + below @ factors).max(axis=0), 0)
    return Sizes([round(degree) for degree in degrees], bits * (1 + _ROUNDING) + 1)


def sizes_from_orbit(vectors: Sequence[Vector], relation: Packed) -> Sizes:
    """Bound the numerators from the exact vectors over ``QQ[n]``, in which all that can cancel has cancelled."""

    def size(polynomial: Polynomial) -> Array:
        norm: Any = sum(map(abs, polynomial.list()))
        return np.array([polynomial.degree(), log2(int(norm.numerator())) - log2(int(norm.denominator()))])

    common, weights = least_common(vector.denominator for vector in vectors), _Measures(relation, 0)
    factors = {f: size(f) for f in dict.fromkeys(f for vector in vectors for f in vector.denominator)}
    terms, scale = [], 1
    for vector, weight in zip(vectors, np.column_stack((weights.degrees, weights.bits())), strict=True):
        missing = combined(common, vector.denominator, -1).items()
        below = lcm(*(int(x.denominator()) for x in vector.entries.values()))
        scale = lcm(scale, below * prod(int(f.denominator()) ** e for f, e in missing))
        cofactor = sum(e * factors[f] for f, e in missing)
        terms += [weight + size(x) + cofactor for x in vector.entries.values()]
    degree, bits = np.max([[0, 0], *terms], axis=0)
    return Sizes([round(degree)], (bits + log2(scale * len(vectors))) * (1 + _ROUNDING) + 1)
