"""Vector spaces over the rational functions on which each variable's shift acts by a matrix."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, TypeAlias

from ..algebra.factored import Factored
from ..errors import UnsupportedError
from ..terms.term import Term

Row: TypeAlias = dict[Any, Factored]  # the nonzero coefficients of an element, by basis element

_LARGEST_RANK = 60


def check_rank(rank: int) -> None:
    """Refuse a module that is too large to reduce in."""
    if rank > _LARGEST_RANK:
        raise UnsupportedError(f"the shifts of the summand span more than {_LARGEST_RANK} dimensions")


def row_sum(rows: Iterable[Row]) -> Row:
    """Add elements."""
    columns: dict[Hashable, list[Factored]] = {}
    for row in rows:
        for key, entry in row.items():
            columns.setdefault(key, []).append(entry)
    sums = ((key, Factored.sum(entries[0].ring, entries)) for key, entries in columns.items())
    return {key: entry for key, entry in sums if entry}


def row_times(row: Row, factor: Any) -> Row:
    """Multiply an element by a function."""
    return {key: entry * factor for key, entry in row.items()} if factor else {}


class Module(ABC):
    """The module that the shifts of the element ``start`` reach. Rows of the matrices are computed on demand."""

    def __init__(self, start: Row) -> None:
        self.start = start
        self.extra: list[Any] = []  # basis elements that an antidifference may need besides
        self._images: dict[tuple[Hashable, int, int], Row] = {}

    @abstractmethod
    def _image(self, key: Any, index: int, direction: int) -> Row:
        """Compute :meth:`image`."""

    def weight(self, _key: Any) -> int:
        """Return the degree that a basis element counts for."""
        return 0

    def image(self, key: Hashable, index: int, direction: int = 1) -> Row:
        """Return a basis element with ``direction``, which is 1 or -1, added to one variable."""
        if (key, index, direction) not in self._images:
            self._images[key, index, direction] = self._image(key, index, direction)
        return self._images[key, index, direction]

    def shift(self, row: Row, index: int, direction: int = 1) -> Row:
        """Return an element with ``direction`` added to one variable."""
        return row_sum(
            row_times(self.image(key, index, direction), x.shift(index, direction)) for key, x in row.items()
        )

    def difference(self, row: Row, index: int) -> Row:
        """Return the forward difference of an element."""
        return row_sum([self.shift(row, index), row_times(row, -1)])

    def applied(self, coefficients: Sequence[Factored]) -> Row:
        """Return the image of ``start`` under an operator in the first variable."""
        shifts = [self.start]
        for _ in coefficients[1:]:
            shifts.append(self.shift(shifts[-1], 0))
        return row_sum(map(row_times, shifts, coefficients))

    def basis(self, indices: Sequence[int]) -> list[Any]:
        """Return the basis elements that ``start`` and ``extra`` reach by shifts of these variables."""
        keys = list(dict.fromkeys([*self.start, *self.extra]))
        for key in keys:  # grows while it is read
            for index in indices:
                keys += [reached for reached in self.image(key, index) if reached not in keys]
            check_rank(len(keys))
        return keys


class RankOne(Module):
    """The rational multiples of a hypergeometric term. The one basis element, called 0, is the term's base."""

    def __init__(self, term: Term) -> None:
        super().__init__({0: term.rational} if term.rational else {})
        self._quotients = term.quotients

    def _image(self, key: Any, index: int, direction: int) -> Row:
        quotient = self._quotients[index]
        return {key: quotient if direction > 0 else quotient.shift(index, -1) ** -1}
