"""Prove that a total in several integers has no closed form, by looking at it along a line."""

from __future__ import annotations

from contextlib import suppress
from itertools import islice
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
from .regions import first_points
from .sequences import derive
from .walls import inverse

_LINES = 8
_STEEPEST = 5


def line_without_closed_form(total: Total) -> Map | None:
    """Return a half-line in the domain on which the total is proved to be no combination of hypergeometric terms."""
    where = total.domain.region
    if not where.is_wide():
        return None
    origin = next(first_points(where, identity(where.dimension)))
    slopes = sorted(cartesian(range(_STEEPEST + 1), repeat=where.dimension), key=lambda v: (sum(v), v))
    inward = (v for v in slopes if gcd(*v) == 1 and all(dot(form, v) > 0 for form in where.forms))
    for direction in islice(inward, _LINES):
        chart = tuple(zip(direction, origin, strict=True))
        pieces = merged(on_wall(total.pieces, *inverse(chart)))
        with suppress(UnsupportedError, LimitError):
            sequence = derive(total.constants, pieces, 0, list(rounds(pieces, Strategy())))
            if closed_form(sequence, harmonic=False) is None:
                return chart
    return None
