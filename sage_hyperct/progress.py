"""What ``verbose=True`` prints."""

from __future__ import annotations

import sys
from time import perf_counter

_SECONDS_BETWEEN_UPDATES = 0.2


class Progress:
    """One line a stage on standard output; counters rewrite their line, which terminals and notebooks both do."""

    def __init__(self, verbose: bool = False) -> None:
        self._verbose = verbose
        self._started = perf_counter()
        self._updated = 0.0
        self._open_width = 0

    def stage(self, text: str) -> None:
        """Print a line that stays."""
        if self._verbose:
            self._write(text, "\n")
            self._open_width = 0

    def count(self, text: str) -> None:
        """Print a line that the next one replaces."""
        if self._verbose and perf_counter() - self._updated > _SECONDS_BETWEEN_UPDATES:
            self._updated = perf_counter()
            self._open_width = self._write(text, "")

    def _write(self, text: str, end: str) -> int:
        line = f"[{perf_counter() - self._started:7.2f} s] {text}"
        sys.stdout.write(("\r" if self._open_width else "") + line.ljust(self._open_width) + end)
        sys.stdout.flush()
        return len(line)


SILENT = Progress()
