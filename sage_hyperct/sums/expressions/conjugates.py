"""Write a sum over conjugate characteristic roots."""

from __future__ import annotations

from sage.functions.trig import cos, sin
from sage.rings.rational_field import QQ
from sage.symbolic.constants import pi
from sage.symbolic.ring import SR

from ...algebra.polynomials import Polynomial
from ...terms.atoms import Expression
from ...terms.exact_values import Constants
from ...terms.roots import root_expressions
from ..recurrences.closed_form_terms import Conjugates
from ..recurrences.petkovsek import constants_line
from .hypergeometric_terms import guarded, split_textbook


def conjugates_expression(constants: Constants, part: Conjugates, first: int) -> Expression:
    """Return the sum from ``first`` on, with waves where the roots are rational turns."""
    field, (kernel, coordinates, modulus) = constants.field, part.solution
    assert modulus is not None
    n, written = field.variables[0], [guarded(field, c, first) for c in coordinates]
    rational, scale = split_textbook(field, kernel, field.one, first)
    scale *= field.expression(rational) * constants.expressions[part.constant]
    if (turn := _turn(modulus)) is not None:
        size, angle = SR(QQ(modulus[0])).sqrt(), pi * turn
        along, across = (2 * f(angle) * size * written[1] for f in (cos, sin))
        return (
            scale
            * (1 if modulus[0] == 1 else size**n)
            * ((2 * written[0] + along) * cos(n * angle) - across * sin(n * angle))
        )
    roots = root_expressions(field, constants_line(field).function(modulus).rest)
    return scale * sum(sum(c * root**t for t, c in enumerate(written)) * root**n for root in roots)


def _turn(modulus: Polynomial) -> Polynomial | None:
    """Return the argument over pi of the complex roots of a rational quadratic, where it is rational."""
    if modulus.degree() != 2 or modulus.base_ring() is not QQ or modulus[0] <= 0:
        return None
    turn = {0: QQ((1, 2)), 1: QQ((1, 3)), 2: QQ((1, 4)), 3: QQ((1, 6))}.get(modulus[1] ** 2 / modulus[0])
    return turn and (turn if modulus[1] <= 0 else 1 - turn)
