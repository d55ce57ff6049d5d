"""Write a sum of hypergeometric sequences, with their common factor taken out where that is shorter."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from sage.functions.gamma import gamma
from sage.symbolic.ring import SR

from ...algebra.factored import Factored
from ...terms.atoms import Expression, multiplicands
from ...terms.fields import Field
from .hypergeometric_terms import guarded, split_textbook
from .natural_forms import length


class Term(NamedTuple):
    """``factor * rational(n) * kernel(0)*...*kernel(n - 1)``; the factor is a constant, a wave or a named sequence."""

    kernel: Factored
    rational: Factored
    factor: Expression


def written_sum(field: Field, terms: Sequence[Term], first: int) -> Expression:
    """Return the sum for ``n >= first``, each term with 0 at its poles."""
    terms = [term._replace(rational=field.tidy(term.rational)) for term in terms if term.rational]
    apart = _apart(field, terms, first)
    if len(terms) < 2 or any(term.factor.has(gamma(SR.wild())) for term in terms):  # gammas cancel within a term
        return apart
    shared = set.intersection(*({str(x) for x in multiplicands(term.factor)} for term in terms))
    factor = SR.one().mul(*(x for x in multiplicands(terms[0].factor) if str(x) in shared))
    rational = _common_factor(field, [term.rational for term in terms], first)
    if rational.is_one() and factor.is_numeric():
        return apart
    inside = [Term(term.kernel, term.rational / rational, term.factor / factor) for term in terms]
    return min(field.expression(rational) * factor * _apart(field, inside, first), apart, key=length)


def _apart(field: Field, terms: Sequence[Term], first: int) -> Expression:
    pairs = (split_textbook(field, term.kernel, term.rational, first, term.factor) for term in terms)
    return SR.zero().add(*(guarded(field, rational, first) * written for rational, written in pairs))


def _common_factor(field: Field, functions: Sequence[Factored], first: int) -> Factored:
    """Return the factors that all have above or all below the line, but for poles that need a guard."""
    common = {}
    for factor in functions[0].factors:
        exponents = [function.factors.get(factor, 0) for function in functions]
        if min(exponents) > 0 or (max(exponents) < 0 and Factored(field.ring.one(), {factor: -1}).last_pole() < first):
            common[factor] = min(exponents)
    return Factored(field.ring.one(), common)
