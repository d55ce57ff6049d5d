"""Write sequences that depend on the residue of ``n`` as one expression."""

from __future__ import annotations

from collections.abc import Sequence

from sage.functions.generalized import kronecker_delta
from sage.functions.other import floor
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from ...algebra.factored import Factored
from ...terms.atoms import Expression
from ...terms.exact_values import Constants
from ..recurrences.sequences import ByResidue, Hyper
from .hypergeometric_terms import textbook


def on_residue(expression: Expression, n: Expression, period: int, residue: int | None) -> Expression:
    """Turn an expression in ``m`` into one in ``n = period*m + residue`` that is 0 on the other classes, if given."""
    if period == 1:
        return expression
    moved = expression.subs({n: floor(n / period)})
    if residue is None:
        return moved
    return moved * (
        (1 + (-1) ** (n + residue)) / 2 if period == 2 else kronecker_delta(n - period * floor(n / period), residue)
    )


def written_by_residue(constants: Constants, sequence: ByResidue, first: int) -> Expression:
    """Return a sequence that is regular from ``first`` on."""
    plain, sequence = unsectioned(sequence)
    n, period = constants.field.variables[0], sequence.period
    classes = [
        SR.zero().add(*(textbook(constants, term, first // period) for term in terms)) for terms in sequence.classes
    ]
    return SR.zero().add(*(textbook(constants, term, first) for term in plain)) + interlaced(classes, n)


def interlaced(classes: Sequence[Expression], n: Expression) -> Expression:
    """Return the expression in ``n`` that has these expressions in ``m`` on the residue classes."""
    if all(expression.is_trivially_equal(classes[0]) for expression in classes):
        return on_residue(classes[0], n, len(classes), None)
    return sum(on_residue(expression, n, len(classes), residue) for residue, expression in enumerate(classes))


def unsectioned(sequence: ByResidue) -> tuple[list[Hyper], ByResidue]:
    """Take out the terms ``w^n * rational(n)`` that all residue classes have in common."""
    period, plain = sequence.period, []
    for term in sequence.classes[0] if period > 1 else ():
        if term.kernel.is_number() and term.kernel.unit() in QQ and (z := QQ(term.kernel.unit())).is_nth_power(period):
            rational = term.rational.at(term.kernel.ring.gen(0) * QQ((1, period)))
            for root in {z.nth_root(period), z.nth_root(period) * (1 if period % 2 else -1)}:
                candidate = Hyper(Factored(term.kernel.ring(root)), rational, term.constant)
                rest = sequence.plus(ByResidue(([candidate],)), -1).refined(period)
                if all(len(new) < len(old) for new, old in zip(rest.classes, sequence.classes, strict=True)):
                    plain.append(candidate)
                    sequence = rest
    return plain, sequence
