"""
The innermost certificate of a hypergeometric multiple sum, from Gosper's equation.

What is left for the innermost variable has a long numerator and dozens of poles, nearly all of which only lengthen a
gamma function. Partial fractions would multiply its size; Gosper's form takes the poles into the term instead.
"""

from __future__ import annotations

from math import comb

from ..algebra.factored import Factored
from ..algebra.polynomials import (
    Exponents,
    Polynomial,
    cancelled,
    combined,
    irreducible_factors,
    multiplied_out,
    shifted,
)
from ..algebra.shift_classes import by_class
from ..reduction.kernel import numerator_denominator
from ..size_limits import check_limit


def gosper_certificate(function: Factored, quotient: Factored, index: int) -> Factored | None:
    """
    Return ``g`` such that ``function*H`` is the difference of ``g*H``, where ``H`` has this shift quotient.

    ``None`` means that there is none, that the term is rational, or that the equation's free coefficient is needed.
    """
    ring = function.ring
    known = Factored(ring.one(), function.factors)
    quotient = (quotient * known.shift(index) / known).complete()
    shell = _polynomial_shell(quotient, index)
    kernel = quotient * shell / shell.shift(index)
    if kernel.is_one():
        return None
    u, v = numerator_denominator(kernel)
    v = v.shift(index, -1)
    sides = (u.numerator(), v.numerator(), multiplied_out(shell.factors, function.rest))
    if (solution := _solved(*(_coefficients(side, index) for side in sides))) is None:
        return None
    scale = v * known / shell
    free, _ = by_class(factors := combined(scale.factors, solution[1], -1), index)
    below = {factor: -e for factor, e in free.items() if e < 0}
    coefficients, left = cancelled(solution[0], below)
    numerator = sum((c * ring.gen(index) ** i for i, c in enumerate(coefficients)), ring.zero())
    return Factored.reduced(numerator, combined(combined(factors, below), left, -1), factors.keys() - free.keys())


def _polynomial_shell(quotient: Factored, index: int) -> Factored:
    """Cancel each factor of the numerator against the nearest of the denominator of which it is a forward shift."""
    shell: Exponents = {}
    for representative, positions in by_class(quotient.factors, index)[1].items():
        waiting: list[int] = []
        for position, exponent in sorted(positions.items()):
            waiting += [position] * -exponent
            for _ in range(min(exponent, len(waiting))):
                check_limit("distance", position - waiting[-1])
                run = range(waiting.pop(), position)
                shell = combined(shell, {shifted(representative, index, place): 1 for place in run})
    return Factored(quotient.ring.one(), shell)


def _coefficients(polynomial: Polynomial, index: int) -> list[Polynomial]:
    k = polynomial.parent().gen(index)
    return [polynomial.coefficient({k: power}) for power in range(polynomial.degree(k) + 1)]


def _solved(
    u: list[Polynomial], v: list[Polynomial], right: list[Polynomial]
) -> tuple[list[Polynomial], Exponents] | None:
    """Solve ``u*x(k + 1) - v*x(k) = right`` from the top down. Return the numerators of ``x``, and its denominator."""
    zero, top = u[0].parent().zero(), max(len(u), len(v)) - 1
    u, v = (side + [zero] * (top + 1 - len(side)) for side in (u, v))
    offset = top - (u[top] == v[top])
    x, ahead = [zero] * (len(right) - offset), [zero] * (len(right) - offset)
    denominator: Exponents = {}
    for degree in reversed(range(len(right))):
        places = [i for i in range(top + 1) if 0 <= degree - i < len(x)]
        wanted = right.pop() - sum(u[i] * ahead[degree - i] - v[i] * x[degree - i] for i in places)
        if not wanted:
            continue
        power = degree - offset
        lead = u[top] - v[top] if offset == top else power * u[top] + u[offset] - v[offset]
        if power < 0 or not lead:
            return None
        unit, factors = irreducible_factors(lead)
        (found,), missing = cancelled([wanted * ~unit], factors)
        if missing:
            denominator = combined(denominator, missing)
            right, x, ahead = ([multiplied_out(missing, c) for c in side] for side in (right, x, ahead))
        x[power] = found
        for i in range(power + 1):
            ahead[i] += found * comb(power, i)
    return x, denominator
