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
    ``end_ratio``, once guessed, holds the numerator and the denominator of :func:`end_ratio`.
    """

    dimension: int
    start: IntegerPolynomials
    matrix: IntegerPolynomials
    places: list[tuple[int, int]]
    end_ratio: IntegerPolynomials | None = None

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


def _polynomials(nodes: Nodes, solution: Array, denominator: Array, degree: int) -> Image | None:
    """Return the image from the values of a multiple of its denominator, if it has at most this degree."""
    field, count = nodes.field, degree + 1 + _SPARE_POINTS
    coefficients = nodes.interpolate(field.reduce(solution[:, :count] * denominator[:count]), nodes.vanishing(count))
    width, lead = (np.flatnonzero(row)[-1] + 1 for row in (coefficients.any(axis=0), coefficients[-1]))
    if width > degree + 1:
        return None
    monic = field.reduce(coefficients[:, :width] * pow(int(coefficients[-1, lead - 1]), -1, field.p))
    return Image(field.p, int(lead) - 1, monic.astype(np.int32))


def _solution(system: System, pivots: Sequence[int], field: PrimeField, count: int, first: int) -> tuple[Nodes, Array]:
    nodes = Nodes(field, first, count + len(pivots), max(count, system.degree()))
    return nodes, _solve(field, orbit_values(system, nodes, len(pivots)), pivots)


def _by_half_gcd(system: System, pivots: Sequence[int], field: PrimeField, degree: int, random: Random) -> Image | None:
    """Return the image if its degree is at most ``degree``."""
    p, count = field.p, 2 * degree + 1 + _SPARE_POINTS
    nodes, solution = _solution(system, pivots, field, count, random.randrange(p))
    mixture = field.contract("j,jt->t", np.array([random.randrange(1, p) for _ in solution]), solution)
    vanishing = nodes.vanishing(count)
    numerator_degree, denominator = _denominator(p, vanishing, nodes.interpolate(mixture[None], vanishing)[0])
    found = max(numerator_degree, len(denominator) - 1)
    return None if found > degree else _polynomials(nodes, solution, nodes.evaluate(denominator[None])[0], found)


def _by_casoratian(
    system: System, pivots: Sequence[int], field: PrimeField, degree: int, random: Random
) -> Image | None:
    """From ``c[0](n)/c[order](n + 1)``, the denominator's values are a running product: half the points suffice."""
    assert system.end_ratio is not None
    nodes, solution = _solution(system, pivots, field, degree + 1 + _SPARE_POINTS, random.randrange(field.p))
    above, below = nodes.evaluate(system.end_ratio.modulo(field))[:, : solution.shape[1]]
    steps = field.reduce(field.reduce(solution[0] * below) * field.inverse(above))
    return _polynomials(nodes, solution, field.running_products(steps), degree)


def image(system: System, pivots: Sequence[int], prime: int, degree: int) -> Image | None:
    """Return the image, doubling ``degree`` until it fits; ``None`` when the prime keeps meeting a zero pivot."""
    field, random, failures = PrimeField(prime), Random(prime), 0
    while failures < _ATTEMPTS and 4 * degree < prime:
        try:
            result = _by_casoratian(system, pivots, field, degree, random) if system.end_ratio else None
            if result := result or _by_half_gcd(system, pivots, field, degree, random):
                return result
            degree = 2 * degree + 1
        except ZeroDivisionError:
            failures += 1
    return None


def end_ratio(relation: Image) -> Image | None:
    """
    Return ``c[0](n)/c[order](n + 1)`` in lowest terms, when most of it cancels.

    Both are essentially the Casoratian of the orbit, so only factors of the shift matrix's determinant stay.
    """
    ring = PolynomialRing(Zmod(relation.prime), "x")
    first, last = (ring(relation.coefficients[end].tolist()) for end in (0, -1))
    last = last(ring.gen() + 1)
    divisor = first.gcd(last)
    above, below = first // divisor, last // divisor
    width = max(above.degree(), below.degree()) + 1
    if not above or 2 * width > relation.coefficients.shape[1]:
        return None
    rows = [[int(c) for c in p.padded_list(width)] for p in (above, below)]
    return Image(relation.prime, int(below.degree()), np.array(rows, dtype=np.int32))


def images(system: System, pivots: Sequence[int], primes: Sequence[int], degree: int) -> list[Image]:
    """Return the images for several primes: the task that an executor gets."""
    return [result for prime in primes if (result := image(system, pivots, prime, degree)) is not None]
