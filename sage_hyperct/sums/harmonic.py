"""First-order recurrences whose solution needs the sum of a rational function."""

from __future__ import annotations

from collections.abc import Sequence

from ..algebra.factored import Factored
from ..algebra.tower import tower_for
from ..errors import UnsupportedError
from ..reduction.reducer import Reducer
from ..terms.fields import Field
from .parts import Harmonic, Part, Plain
from .roots import adjoin_root
from .sequences import Hyper, canonical


def harmonic_solution(field: Field, coefficients: Sequence[Factored], right: Hyper) -> list[Part] | None:
    """Solve by variation of the constant, where the right side is similar to the homogeneous solution."""
    if len(coefficients) != 2:
        return None
    kernel, shell = canonical(-coefficients[0] / coefficients[1])
    if kernel.key() != right.kernel.key():
        return None
    summand = right.rational / (coefficients[1] * kernel * shell.shift(0))
    reducer, x = Reducer(tower_for([summand], 0), field.one), field.ring.gen(0)
    for pole in (pole for pole in summand.poles() if pole.degree(x)):
        (home,) = (f for f in canonical(Factored.of(pole))[0].factors)
        reducer.home(reducer.rings.pole(home))
    remainder, pieces = reducer.reduce_shell(summand, record=True)
    parts: list[Part] = [Plain(Hyper(kernel, shell * reducer.together(reducer.total(pieces)), right.constant))]
    for numerator, pole, top in remainder.fractions:
        if pole.factor.degree(x) > 1:
            try:
                adjoin_root(field, pole.factor)
            except UnsupportedError:
                return None
        lead = Factored.of(pole.factor.coefficient({x: 1}))
        for order in range(top, 0, -1):
            numerator, digit = numerator.quo_rem(pole.polynomial)
            weight = Hyper(kernel, shell * reducer.tower.factored(digit) / lead**order, right.constant)
            parts += [Harmonic(weight, Factored(pole.factor).at(0) / lead, order)] if digit else []
    return parts
