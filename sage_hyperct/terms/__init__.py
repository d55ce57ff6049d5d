"""From an expression to a factored term and its field of constants; values at integers."""

from .operators import apply_operator, to_ore_algebra
from .term import HypergeometricTerm, is_hypergeometric

__all__ = ["HypergeometricTerm", "apply_operator", "is_hypergeometric", "to_ore_algebra"]
