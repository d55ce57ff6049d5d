"""The single sums that a double telescoping identity leaves on the rim of a box."""

from __future__ import annotations

from collections.abc import Sequence

from ...algebra.factored import Factored
from ...algebra.ore import renamed
from ...algebra.partial_fractions import Parts
from ...algebra.polynomials import Polynomial
from ...algebra.tower import tower_for
from ...errors import UnsupportedError
from ...reduction.reducer import Reducer
from ..geometry.bounds import Range, extreme, ordered_from
from ..geometry.lines import Threshold, boundary, keep_outside, trimmed, zero_line
from .rectangles import POINT, Box, J, K, N, Side, free_of_zeros_from

_MARGINS = (0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64)


def _core(box: Box, order: int, poles: Sequence[Polynomial], threshold: Threshold) -> list[Side]:
    """Return the closed box inside all shifted ones that the poles involving ``j`` stay out of."""
    shifts = range(order + 1)
    inner = [(extreme(max, map(a.at_shift, shifts)), extreme(min, map(b.at_shift, shifts))) for a, b in box.sides]
    for margin in _MARGINS:
        sides = [(first.plus(margin), stop.plus(-margin)) for first, stop in inner]
        starts = [free_of_zeros_from(pole, sides) for pole in poles]
        if None not in starts:
            threshold.note(*filter(None, starts))
            return sides
    raise UnsupportedError("cannot keep the poles of the certificate out of the range of the double sum")


def _crosses(pole: Polynomial, side: Side) -> bool:
    line = zero_line(pole)
    return line is not None and bool(side[0].slope < boundary(line).slope < side[1].slope)


def _without_crossing_poles(box: Box, function: Factored, side: Side) -> tuple[Factored, Factored]:
    """
    Write a function of ``(n, k)`` as a difference plus a part that has no pole across the range of ``k``.

    The partial fractions behind the certificate can have such poles. The sum has none, so their residues cancel
    within each shift class; the identity holds for ``k`` off the integers, and by continuity on them.
    """
    if not any(_crosses(pole, side) for pole in function.poles()):
        return box.plane.zero, function
    reducer = Reducer(tower_for([function], K, always=[N]), box.plane.one)
    crossing = Parts(
        reducer.tower.zero,
        tuple(f for f in reducer.rings.decompose(function).fractions if _crosses(f.pole.factor, side)),
    )
    remainder, pieces = reducer.reduce(crossing, record=True)
    if remainder:
        raise UnsupportedError("the boundary terms of the double sum have poles inside their range")
    return reducer.together(reducer.total(pieces)), function - reducer.together(crossing)


def add_boundary_sums(
    box: Box, coefficients: Sequence[Polynomial], g: Sequence[Factored], h: Sequence[Factored], threshold: Threshold
) -> None:
    """Sum the telescoping identity over the core, and add the rims of the shifted boxes."""
    poles = list(dict.fromkeys(pole for piece in (*g, *h) for pole in piece.poles()))
    along_k, along_j = _core(box, len(coefficients) - 1, [p for p in poles if p.degrees()[J]], threshold)
    flat_poles = (renamed(p, box.plane.ring) for p in poles if not p.degrees()[J])
    low, past = trimmed(
        box.plane, Range(along_k[0], along_k[1].plus(1)), (p for p in flat_poles if not _crosses(p, along_k)), threshold
    )
    assert low is not None and past is not None
    along_k = low, past.plus(-1)
    for line in (zero_line(renamed(p, box.plane.ring)) for p in poles if not p.degrees()[J]):
        if line is not None and along_k[0].slope < boundary(line).slope < along_k[1].slope:
            sides = [boundary(line), boundary(line.moved(1))]
            keep_outside(Range(None, along_k[0].plus(1)), sides, threshold)
            keep_outside(Range(along_k[1], None), sides, threshold)
    threshold.note(ordered_from(*along_k), ordered_from(*along_j))
    signs = (-1, 1)
    box.add(
        (box.flat(piece, end, None) * sign for end, sign in zip(along_k, signs, strict=True) for piece in g),
        Range(*along_j),
    )
    edge = Factored.sum(
        box.plane.ring,
        (box.flat(piece, None, end) * sign for end, sign in zip(along_j, signs, strict=True) for piece in h),
    )
    summed, edge = _without_crossing_poles(box, edge, along_k)
    n, _, *parameters = box.plane.ring.gens()
    box.add([edge], Range(*along_k))
    box.add(
        (
            summed.substitute([n, e.slope * n + e.offsets[0], *parameters]) * s
            for e, s in zip(along_k, signs, strict=True)
        ),
        POINT,
    )
    for i, coefficient in enumerate(coefficients):
        term = box.product.rational.shift(N, i) * coefficient
        (first_k, stop_k), (first_j, stop_j) = ((a.at_shift(i), b.at_shift(i)) for a, b in box.sides)
        for lines in ((first_k, along_k[0]), (along_k[1], stop_k)):
            box.add(box.rows(term, K, lines), Range(first_j, stop_j))
        for lines in ((first_j, along_j[0]), (along_j[1], stop_j)):
            box.add(box.rows(term, J, lines), Range(*along_k))
