"""The kernel in use: the compiled one where it was built, else NumPy. ``portable.py`` defines the interface."""

from __future__ import annotations

from importlib import import_module
from typing import Any

try:
    kernel: Any = import_module(".compiled", __package__)
except ImportError:
    kernel = import_module(".portable", __package__)
