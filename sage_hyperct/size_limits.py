"""Size limits, checked before anything large is built."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .errors import LimitError


@dataclass(slots=True)
class Limits:
    """
    The adjustable size limits; the package reads the one instance ``sage_hyperct.limits``.

    - ``slope`` -- the coefficient of a variable in a gamma argument, an exponent, a pole or a bound
    - ``exponent`` -- an integer power of a factor
    - ``degree`` -- the degree of a polynomial, a kernel or a shell
    - ``distance`` -- the number of steps between two poles that have to be merged, or up to the
      first ``n`` at which a recurrence holds
    - ``length`` -- the number of terms that are added, or of numbers that are multiplied, one by one

    EXAMPLES::

        sage: from sage_hyperct import *
        sage: limits
        Limits(slope=1000, exponent=1000, degree=5000, distance=5000, length=100000)
        sage: k = var("k")
        sage: limits.distance = 10
        sage: indefinite_sum(1/(k*(k + 50)), k)
        Traceback (most recent call last):
        ...
        LimitError: the distance 50 is past the limit of 10; raise it with sage_hyperct.limits.distance = 50
        sage: limits.distance = 5000
    """

    slope: int = 1000
    exponent: int = 1000
    degree: int = 5000
    distance: int = 5000
    length: int = 100_000


limits = Limits()


def check_limit(name: str, size: Any) -> None:
    """Raise :class:`LimitError` when ``abs(size)`` is past the limit called ``name``."""
    limit = getattr(limits, name)
    if abs(size) > limit:
        needed = -int(-abs(size) // 1)
        raise LimitError(
            f"the {name} {needed} is past the limit of {limit}; raise it with sage_hyperct.limits.{name} = {needed}"
        )
