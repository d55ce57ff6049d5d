"""Prove that a total in several integers has no closed form, by looking at it along a line."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice, zip_longest
from itertools import product as cartesian
from math import gcd

from ...errors import LimitError, UnsupportedError
from ...relations.dependence import Strategy
from ..recurrences.closed_forms import closed_form
from .elimination import rounds
from .forms import Map, chained, dot, identity
from .merging import merged
from .pieces import Piece, on_wall
from .reading import Total
from .regions import first_points, image
from .sequences import derive
from .walls import inverse, span

_LINES = 8
_STEEPEST = 8
_HIGHEST_ORDER = 12


def line_without_closed_form(total: Total) -> Map | None:
    """Return a line on which, far out in the domain, the total is proved to be no combination of hypergeometric terms."""
    sums = sorted((piece for piece in total.pieces if piece.depth and piece.rank), key=lambda piece: -piece.rank)
    for chart in islice(dict.fromkeys(filter(None, chain(*zip_longest(*map(_lines, sums))))), _LINES):
        pieces = merged(on_wall(total.pieces, *inverse(chart)))
        with suppress(UnsupportedError, LimitError):
            found = list(rounds(pieces, Strategy()))
            if sum(len(step.coefficients) - 1 for step in found) > _HIGHEST_ORDER:
                break  # the later lines are steeper still
            if closed_form(derive(total.constants, pieces, 0, found), harmonic=False) is None:
                return chart
    return None


def _lines(piece: Piece) -> Iterator[Map]:
    """Yield the flattest lines that lead into the part of the domain on which a piece lives."""
    where = image([(piece.region, identity(piece.region.dimension)[: piece.rank])])
    images = tuple((*form[: piece.rank], form[-1]) for form in piece.images)
    origin = next(first_points(where, identity(where.dimension)))
    slopes = sorted(cartesian(range(_STEEPEST + 1), repeat=where.dimension), key=lambda v: (sum(v), v))
    inward = (v for v in slopes if gcd(*v) == 1 and all(dot(form, v) > 0 for form in where.forms))
    return (span(chained(images, tuple(zip(v, origin, strict=True)))) for v in islice(inward, _LINES))
