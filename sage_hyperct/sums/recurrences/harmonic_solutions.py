"""
Solutions with harmonic numbers: a hypergeometric term plus solutions ``y`` of the homogeneous recurrence times
sums of ``1/(i + offset)^order``. Applied to such a product the operator leaves a hypergeometric term.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from ...algebra.factored import Factored
from ...algebra.polynomials import Polynomial
from ...errors import UnsupportedError
from ...terms.fields import Field
from ...terms.roots import adjoin_root
from .closed_form_terms import Harmonic, Part, Plain
from .petkovsek import constants_line
from .rational_solutions import parametrized_solutions, twisted
from .sequences import Hyper, canonical


def _offsets(field: Field, coefficients: Sequence[Factored], right: Factored) -> Iterator[tuple[Factored, int]]:
    """Yield the offsets and the orders that the singularities of the recurrence allow."""
    x = field.ring.gen(0)
    orders: dict[Polynomial, int] = {}
    for function in (
        coefficients[0].complete(),
        coefficients[-1].complete(),
        Factored(field.ring.one(), right.factors) ** -1,
    ):
        own: dict[Polynomial, int] = {}
        for factor, exponent in function.factors.items():
            if exponent > 0 and factor.degree(x) == 1:
                (home,) = canonical(Factored.of(factor))[0].factors
                own[home] = max(exponent, own.get(home, 0))
        orders.update((home, orders.get(home, 0) + order) for home, order in own.items())
    for pole in right.poles():
        if pole.degree(x) > 1:
            with suppress(UnsupportedError):
                adjoin_root(field, pole)
    for home, top in orders.items():
        offset = Factored(home).at(0) / Factored(home.coefficient({x: 1}))
        yield from ((offset, order) for order in range(1, top + 1))


def harmonic_solutions(
    field: Field, coefficients: Sequence[Factored], homogeneous: Sequence[Hyper], right: Hyper | None
) -> tuple[list[Part] | None, list[list[Part]]]:
    """
    Return a solution for the right side, or ``None``, and more solutions of the homogeneous recurrence.

    The ``homogeneous`` solutions, of which there is at least one, and the right side all have the same kernel.
    """
    kernel, x = homogeneous[0].kernel, Factored(field.ring.gen(0))
    operator, target = twisted(coefficients, kernel), right.rational if right else field.zero
    candidates = [
        Harmonic(y, offset, order) for offset, order in _offsets(field, coefficients, target) for y in homogeneous
    ]
    leftovers = []
    for y, offset, order in candidates:
        steps = [(x + offset + field.number(t)) ** -order for t in range(len(operator) - 1)]
        terms = (c * y.rational.shift(0, i) * step for i, c in enumerate(operator) for step in steps[:i])
        leftovers.append(-Factored.sum(field.ring, terms))
    particular, others = None, []
    for (rational,), (*weights, last) in parametrized_solutions(constants_line(field), operator, [*leftovers, target]):
        parts: list[Part] = [part.scaled(weight, 0) for part, weight in zip(candidates, weights, strict=True) if weight]
        if last and right:
            particular = [part.scaled(last**-1, right.constant) for part in (Plain(Hyper(kernel, rational)), *parts)]
        elif parts:
            others.append([Plain(Hyper(kernel, rational)), *parts])
    return particular, others
