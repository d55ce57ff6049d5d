"""
Hypergeometric summation by reduction.

EXAMPLES::

    sage: from sage_hyperct import *
    sage: n, k = var("n k")
    sage: definite_sum(binomial(n, k)^2, k, 0, n)
    binomial(2*n, n)
"""

from . import _bootstrap  # noqa: F401  (must come first)
from .errors import (
    HyperCTError,
    InputError,
    LimitError,
    NoClosedFormError,
    NotHypergeometricError,
    NoTelescoperError,
    NotSummableError,
    UndefinedSumError,
    UnsupportedError,
)
from .reduction import AdditiveDecomposition, additive_decomposition, indefinite_sum, is_summable, kernel_shell
from .size_limits import Limits, limits
from .telescoping import (
    Certificate,
    CreativeTelescoping,
    creative_telescoping,
    has_telescoper,
    is_proper,
    lower_bound,
    telescoper,
    upper_bound,
)
from .terms import HypergeometricTerm, apply_operator, is_hypergeometric, to_ore_algebra

__version__ = "0.1.0"
