"""Factored rational functions, shift classes, partial fractions, integer-linearity and Ore rings."""

from .integer_linear import integer_linear_decomposition
from .shift_equivalence import shift_equivalence

__all__ = ["integer_linear_decomposition", "shift_equivalence"]
