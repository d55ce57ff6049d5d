"""The first dependence over the rationals, by evaluation and interpolation modulo many primes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from functools import partial
from itertools import chain, islice
from random import Random
from typing import Any

import numpy as np
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.integer_ring import ZZ

from ...algebra.polynomials import Polynomial, multiplied_out, over_the_integers, scaled_list
from ...errors import UnsupportedError
from ...progress import SILENT, Progress
from ..exact import Echelon
from ..vectors import ShiftMatrix, Vector
from .checking import holds
from .images import Image, OrderTooLow, System, end_ratio, images, orbit_values
from .lifting import balanced, chinese_remainders, common_denominator
from .prime_field import PRIME_BITS, IntegerPolynomials, Nodes, PrimeField
from .workers import shared_out, worker_count

_FIRST_DEGREE = 24
_PROBES = 100
_RATIO_FROM_DEGREE = 100  # below it, guessing the ratio of the end coefficients costs more than it saves


def descending_primes(below: int = 2**PRIME_BITS) -> Iterator[int]:
    """Yield the odd primes below a bound."""
    prime = ZZ(below)
    while prime > 3:
        prime = prime.previous_prime()
        yield int(prime)


def modular_relation(
    start: Vector,
    matrix: ShiftMatrix,
    proof: bool = True,
    executor: Executor | None = None,
    progress: Progress = SILENT,
    primes: Iterable[int] | None = None,
) -> list[Polynomial]:
    """
    Return the first relation of a nonzero orbit over ``QQ[n]``.

    The rank modulo a prime proves that no shorter relation exists. The relation itself is checked exactly, or
    without ``proof`` at points modulo primes that it was not built from.
    """
    system, supply = _integer_system(start, matrix), iter(primes or descending_primes())
    pivots: list[int] = []
    while True:
        pivots = max(pivots, _pivots(system, supply), key=len)
        if not pivots:
            continue
        progress.stage(f"order {len(pivots)}; solving modulo primes")
        try:
            for candidate in _candidates(system, pivots, supply, executor, progress):
                relation = scaled_list([matrix.ring(coefficients) for coefficients in candidate])
                progress.stage(f"degree {max(c.degree() for c in relation)}; checking" + " exactly" * proof)
                if (
                    holds(relation, start, matrix, executor)
                    if proof
                    else _holds_at_fresh_points(candidate, system, supply)
                ):
                    return relation
        except OrderTooLow:
            continue


def _integer_lists(vector: Vector, keys: Iterable[Any], one: Polynomial) -> list[list[int]]:
    """Return the integer coefficients of the entries and then of the denominator."""
    polynomials = [*(vector.entries.get(key, 0 * one) for key in keys), multiplied_out(vector.denominator, one)]
    return [list(map(int, p)) for p in over_the_integers(polynomials)[0]]


def _integer_system(start: Vector, matrix: ShiftMatrix) -> System:
    one, number = matrix.ring.one(), {key: i for i, key in enumerate(matrix.columns)}
    columns = [_integer_lists(column, column.entries, one) for column in matrix.columns.values()]
    places = [(number[key], number[row]) for key, column in matrix.columns.items() for row in column.entries]
    entries = [entry for column in columns for entry in column[:-1]] + [column[-1] for column in columns]
    packed = IntegerPolynomials(_integer_lists(start, number, one)), IntegerPolynomials(entries)
    return System(len(number), *packed, places)


def _take(supply: Iterator[int], count: int) -> list[int]:
    if not (primes := list(islice(supply, count))):
        raise UnsupportedError("the answer is too large for the supply of primes")
    return primes


def _at_a_point(system: System, order: int, supply: Iterator[int]) -> tuple[Nodes, Any]:
    """Return ``v[0], ..., v[order]`` at one point modulo the next prime that meets no pole."""
    while True:
        (prime,) = _take(supply, 1)
        nodes = Nodes(PrimeField(prime), Random(prime).randrange(prime), order + 1, system.degree())
        try:
            return nodes, orbit_values(system, nodes, order)[:, :, 0].tolist()
        except ZeroDivisionError:
            continue


def _pivots(system: System, supply: Iterator[int]) -> list[int]:
    """Return as many rows as there are independent vectors, ordered so that elimination needs no swaps."""
    nodes, vectors = _at_a_point(system, system.dimension, supply)
    sparse_first = sorted(range(system.dimension), key=lambda row: sum(bool(vector[row]) for vector in vectors))
    echelon, residues = Echelon(), Zmod(nodes.field.p)
    for vector in vectors:
        if echelon.add({row: residues(vector[row]) for row in sparse_first}) is not None:
            break
    return echelon.pivots


def _holds_at_fresh_points(candidate: list[list[Any]], system: System, supply: Iterator[int]) -> bool:
    for _ in range(3):
        nodes, vectors = _at_a_point(system, len(candidate) - 1, supply)
        residues = Zmod(nodes.field.p)
        weights = [residues["x"](coefficients)(int(nodes.values[0])) for coefficients in candidate]
        if any(sum(w * x for w, x in zip(weights, row, strict=True)) for row in zip(*vectors, strict=True)):
            return False
    return True


def _candidates(
    system: System, pivots: list[int], supply: Iterator[int], executor: Executor | None, progress: Progress
) -> Iterator[list[list[Any]]]:
    """Yield integer coefficient lists whenever the images so far determine some."""
    kept: list[Image] = []
    ratios: list[Image] | None = []  # None once there is nothing more to learn from them
    while True:
        degree = kept[0].coefficients.shape[1] - 1 if kept else _FIRST_DEGREE
        if executor is None or not kept:
            found = []
            for prime in _take(supply, 1 + len(kept) // 20):
                found += images(system, pivots, [prime], degree)
                progress.count(f"{len(kept) + len(found)} primes, degree {degree}")
        else:
            workers = worker_count(executor)
            batch = _take(supply, workers * (2 + len(kept) // (8 * workers)))
            found = list(chain(*shared_out(executor, partial(images, system, pivots, degree=degree), batch)))
            progress.count(f"{len(kept) + len(found)} primes, degree {degree}")
        if kept := kept + found:
            kept = _lucky(kept)
            if (candidate := _lifted(kept)) is not None:
                progress.stage(f"{len(kept)} primes suffice")
                yield candidate
        if ratios is not None and found and degree >= _RATIO_FROM_DEGREE:
            ratios = _lucky([*ratios, *filter(None, map(end_ratio, found))]) or None
            if ratios and (ratio := _lifted(ratios)) is not None:
                system, ratios = system._replace(end_ratio=IntegerPolynomials([[*map(int, p)] for p in ratio])), None


def _lucky(found: list[Image]) -> list[Image]:
    """An unlucky prime cancels a common factor or a leading coefficient, and so lowers a degree."""
    shapes = [(image.lead_degree, image.coefficients.shape[1]) for image in found]
    best = max(shapes, default=None)
    return [image for image, shape in zip(found, shapes, strict=True) if shape == best]


def _lifted(kept: list[Image]) -> list[list[Any]] | None:
    """Lift a few coefficients first: the top ones, which are smallest, give the denominator, the others its size."""
    primes, lead = [image.prime for image in kept], kept[0].lead_degree
    rows, width = kept[0].coefficients.shape
    top = [(rows - 1) * width + i for i in range(lead - 1, -1, -1 - lead // _PROBES)]
    spread = [row * width + i * width // 40 for row in (0, rows // 2) for i in range(4)]
    probes = np.array([image.coefficients.ravel()[top + spread] for image in kept])
    denominator = common_denominator(*chinese_remainders(probes, primes))
    if denominator is None:
        return None
    residues = np.array(
        [image.coefficients.ravel().astype(np.int64) * int(denominator % image.prime) % image.prime for image in kept]
    )
    values, modulus = chinese_remainders(residues, primes)
    if (more := common_denominator(values, modulus)) is None:
        return None
    return [[balanced(v * more, modulus) for v in values[i : i + width]] for i in range(0, len(values), width)]
