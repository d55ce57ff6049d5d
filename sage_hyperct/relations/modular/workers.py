"""Independent tasks on the user's executor."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from typing import Any


def worker_count(executor: Executor) -> int:
    """Guess how many tasks run at once."""
    return max(2, getattr(executor, "_max_workers", None) or os.cpu_count() or 2)


def shared_out(executor: Executor, task: Callable[[Sequence[Any]], Any], items: Sequence[Any]) -> list[Any]:
    """Deal the items to one task for each worker, and return the results. An interrupt cancels those not yet begun."""
    count = min(worker_count(executor), len(items))
    futures = [executor.submit(task, items[i::count]) for i in range(count)]
    try:
        return [future.result() for future in futures]
    finally:
        for future in futures:
            future.cancel()
