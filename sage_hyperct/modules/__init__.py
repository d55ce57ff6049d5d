"""Reduction in modules of finite dimension: multiple sums, and summands with harmonic or recursive factors."""

from .iterated import multiple_ct

__all__ = ["multiple_ct"]
