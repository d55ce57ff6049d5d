"""Reduction in modules of finite dimension: multiple sums, and summands with harmonic or recursive factors."""

from .antidifferences import antidifference
from .iterated import multiple_ct

__all__ = ["antidifference", "multiple_ct"]
