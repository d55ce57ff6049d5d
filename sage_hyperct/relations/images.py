"""The first dependence modulo one prime. Images are independent, and all their data can be pickled."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from random import Random
from typing import NamedTuple

import numpy as np
from sage.libs.pari import pari
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from .prime_field import Array, IntegerPolynomials, Nodes, PrimeField

_SPARE_POINTS = 3
_ATTEMPTS = 3


class System(NamedTuple):
    """
    The orbit over the integers. ``start`` holds the entries and then their denominator; ``matrix`` holds the
    nonzero entries, which stand at ``places`` (column, row), and then the denominators of the columns.
    """

    dimension: int
    start: IntegerPolynomials
    matrix: IntegerPolynomials
    places: list[tuple[int, int]]

    def degree(self) -> int:
        """Return the largest degree."""
        return max(self.start.shape[1], self.matrix.shape[1]) - 1


class Image(NamedTuple):
    """The relation modulo ``prime``, one polynomial in each row, the last one monic of degree ``lead_degree``."""

    prime: int
    lead_degree: int
    coefficients: Array


class OrderTooLow(Exception):
    """The pivot rows came from an unlucky point: their relation fails on another row."""


def _product_with_matrix(system: System, field: PrimeField, entries: Array) -> Callable[[Array], Array]:
    """Multiply rows with one entry apart from the others: the shift mostly permutes the poles."""
    columns, rows = np.array(system.places).T
    lone = np.bincount(rows)[rows] == 1
    full = np.unique(rows[~lone])
    block = np.zeros((system.dimension, len(full), entries.shape[1]), dtype=np.int64)
    block[columns[~lone], np.searchsorted(full, rows[~lone])] = entries[~lone]
    singles = entries[lone]

    def product(weights: Array) -> Array:
        count = weights.shape[1]
        result = np.zeros_like(weights)
        result[full] = field.contract("jit,jt->it", block[:, :, :count], weights)
        result[rows[lone]] = field.reduce(singles[:, :count] * weights[columns[lone]])
        return result

    return product


def orbit_values(system: System, nodes: Nodes, order: int) -> Array:
    """Return ``v[i]`` for ``i <= order`` at all nodes but the last ``order``, indexed by i, row and node."""
    field, size = nodes.field, system.dimension
    start, matrix = (nodes.evaluate(p.modulo(field)) for p in (system.start, system.matrix))
    inverses = field.inverse(np.concatenate((matrix[-size:], start[-1:])).ravel()).reshape(size + 1, -1)
    product = _product_with_matrix(system, field, matrix[:-size])
    vectors = [field.reduce(start[:-1] * inverses[-1])]
    for _ in range(order):
        vectors.append(product(field.reduce(vectors[-1][:, 1:] * inverses[:-1, : vectors[-1].shape[1] - 1])))
    return np.array([vector[:, : vectors[-1].shape[1]] for vector in vectors])


def _subtract(field: PrimeField, target: Array, rows: Array, weights: Array) -> None:
    """Subtract ``sum(weights[j] * rows[j])`` in place. A weight that is zero at the first nodes counts as zero."""
    used = np.flatnonzero(weights[:, :_SPARE_POINTS].any(axis=1))
    if len(used):
        span = used if 2 * len(used) < used[-1] - used[0] else slice(used[0], used[-1] + 1)
        target[:] = field.reduce(target - field.contract("jrt,jt->rt", rows[span], weights[span]))


def _solve(field: PrimeField, vectors: Array, pivots: Sequence[int]) -> Array:
    """Return ``x`` with ``sum(x[i] * v[i]) + v[order] = 0`` at every node. Crout's order delays the reductions."""
    order = len(pivots)
    work = vectors[:, pivots]
    for i in range(order):
        _subtract(field, work[i, i:], work[:i, i:], work[i, :i])
        _subtract(field, work[i + 1 :, i], work[i + 1 :, :i].transpose(1, 0, 2), work[:i, i])
        work[i + 1 :, i] = field.reduce(work[i + 1 :, i] * field.inverse(work[i, i]))
    solution = np.ones((order + 1, vectors.shape[2]), dtype=np.int64)
    for i in reversed(range(order)):
        solution[i] = field.reduce(-field.contract("jt,jt->t", work[i + 1 :, i], solution[i + 1 :]))
    if field.contract("jrt,jt->rt", vectors[:, :, :_SPARE_POINTS], solution[:, :_SPARE_POINTS]).any():
        raise OrderTooLow
    return solution


def _denominator(p: int, vanishing: Array, interpolant: Array) -> tuple[int, Array]:
    """Return the numerator's degree and the denominator of the balanced fraction with this interpolant."""
    if threading.current_thread() is threading.main_thread():
        one = pari.Mod(1, p)
        steps, remainders = pari.halfgcd(*(pari(x.tolist()).Polrev() * one for x in (vanishing, interpolant)))
        return len(remainders[1].Vec()) - 1, np.array([int(c) for c in steps[1, 1].lift().Vecrev()], dtype=np.int64) % p
    # PARI's stack belongs to the main thread, so other threads take FLINT's slower Euclidean steps.
    ring = PolynomialRing(Zmod(p), "x")
    previous, current, before, cofactor = ring(vanishing.tolist()), ring(interpolant.tolist()), ring.zero(), ring.one()
    while 2 * current.degree() >= len(interpolant):
        quotient, remainder = previous.quo_rem(current)
        previous, current, before, cofactor = current, remainder, cofactor, before - quotient * cofactor
    return current.degree(), np.array([int(c) for c in cofactor.list()], dtype=np.int64)


def _attempt(system: System, pivots: Sequence[int], field: PrimeField, degree: int, random: Random) -> Image | None:
    """Return the image if its degree is at most ``degree``."""
    p, count = field.p, 2 * degree + 1 + _SPARE_POINTS
    nodes = Nodes(field, random.randrange(p), count + len(pivots), max(count, system.degree()))
    solution = _solve(field, orbit_values(system, nodes, len(pivots)), pivots)
    mixture = field.contract("j,jt->t", np.array([random.randrange(1, p) for _ in solution]), solution)
    vanishing = nodes.vanishing(count)
    numerator_degree, denominator = _denominator(p, vanishing, nodes.interpolate(mixture[None], vanishing)[0])
    found = max(numerator_degree, len(denominator) - 1)
    if found > degree:
        return None
    denominator = field.reduce(denominator * pow(int(denominator[-1]), -1, p))
    count = found + 1 + _SPARE_POINTS
    values = field.reduce(solution[:, :count] * nodes.evaluate(denominator[None])[:, :count])
    coefficients = nodes.interpolate(values, nodes.vanishing(count))
    if coefficients[:, found + 1 :].any():
        return None
    return Image(p, len(denominator) - 1, coefficients[:, : found + 1].astype(np.int32))


def image(system: System, pivots: Sequence[int], prime: int, degree: int) -> Image | None:
    """Return the image, doubling ``degree`` until it fits; ``None`` when the prime keeps meeting a zero pivot."""
    field, random, failures = PrimeField(prime), Random(prime), 0
    while failures < _ATTEMPTS and 4 * degree < prime:
        try:
            if (result := _attempt(system, pivots, field, degree, random)) is not None:
                return result
            degree = 2 * degree + 1
        except ZeroDivisionError:
            failures += 1
    return None


def images(system: System, pivots: Sequence[int], primes: Sequence[int], degree: int) -> list[Image]:
    """Return the images for several primes: the task that an executor gets."""
    return [result for prime in primes if (result := image(system, pivots, prime, degree)) is not None]
