"""Existence, ReductionCT for one and two summation variables, certificates, bounds, Zeilberger."""

from .bounds import is_proper, lower_bound, upper_bound
from .certificates import Certificate, CreativeTelescoping
from .interface import creative_telescoping, has_telescoper, telescoper

__all__ = [
    "Certificate",
    "CreativeTelescoping",
    "creative_telescoping",
    "has_telescoper",
    "is_proper",
    "lower_bound",
    "telescoper",
    "upper_bound",
]
