"""Products of the companion matrices of a recurrence."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any


def companion_product(steps: Iterable[Sequence[Any]], order: int, one: Any, modulus: Any = None) -> list[list[Any]]:
    """Multiply the companion matrices of these coefficient lists, each times its last entry; return the rows."""

    def reduced(value: Any) -> Any:
        return value if modulus is None else value % modulus

    rows = [[one * (i == j) for j in range(order)] for i in range(order)]
    for step in steps:
        *lower, lead = map(reduced, step)
        last = [reduced(-sum(c * row[j] for c, row in zip(lower, rows, strict=True))) for j in range(order)]
        rows = [*([reduced(lead * x) for x in row] for row in rows[1:]), last]
    return rows
