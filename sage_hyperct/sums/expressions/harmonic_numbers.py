"""Write the harmonic sums of a closed form with ``harmonic_number`` and ``psi``."""

from __future__ import annotations

from collections.abc import Sequence

from sage.functions.gamma import psi
from sage.functions.log import harmonic_number
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ...terms.atoms import Expression, rational_value
from ...terms.exact_values import Constants
from ..recurrences.closed_form_terms import Harmonic
from .hypergeometric_terms import textbook


def harmonic_expression(constants: Constants, part: Harmonic, first: int) -> Expression:
    """Return the part from ``first`` on."""
    n, offset, order = constants.field.variables[0], constants.field.expression(part.offset), part.order
    extra: Sequence[int] = [order] if order > 1 else []
    if rational_value(offset) == 1:
        total = harmonic_number(n, *extra)
    elif rational_value(offset) == QQ((1, 2)):
        total = 2**order * harmonic_number(2 * n, *extra) - harmonic_number(n, *extra)
    else:
        above, below = (psi(order - 1, x) if extra else psi(x) for x in (n + offset, offset))
        total = (-1) ** (order - 1) * (above - below) / ZZ(order - 1).factorial()
    return textbook(constants, part.term, first) * total
