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
from .forms import Map, dot, identity
from .merging import merged
from .pieces import on_wall
from .reading import Total
from .regions import Region, first_points, image
from .sequences import derive
from .walls import inverse

_LINES = 8
_STEEPEST = 8


def line_without_closed_form(total: Total) -> Map | None:
    """Return a half-line in the domain on which the total is proved to be no combination of hypergeometric terms."""
    shadows = dict.fromkeys(image([(p.region, p.images)]) for p in total.pieces if p.depth and not p.is_on_wall())
    for chart in islice(dict.fromkeys(filter(None, chain(*zip_longest(*map(_lines, shadows))))), _LINES):
        pieces = merged(on_wall(total.pieces, *inverse(chart)))
        with suppress(UnsupportedError, LimitError):
            sequence = derive(total.constants, pieces, 0, list(rounds(pieces, Strategy())))
            if closed_form(sequence, harmonic=False) is None:
                return chart
    return None


def _lines(where: Region) -> Iterator[Map]:
    """Yield the flattest half-lines that lead into a wide region."""
    origin = next(first_points(where, identity(where.dimension)))
    slopes = sorted(cartesian(range(_STEEPEST + 1), repeat=where.dimension), key=lambda v: (sum(v), v))
    inward = (v for v in slopes if gcd(*v) == 1 and all(dot(form, v) > 0 for form in where.forms))
    return (tuple(zip(direction, origin, strict=True)) for direction in islice(inward, _LINES))
