"""Combine many items so that the operands stay of like size."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

Item = TypeVar("Item")


def in_pairs(combine: Callable[[Item, Item], Item], items: list[Item]) -> Item:
    """Fold one or more items, in their order, along a balanced tree."""
    while len(items) > 1:
        items = [*map(combine, items[::2], items[1::2]), *items[len(items) & ~1 :]]
    return items[0]
