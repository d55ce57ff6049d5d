"""From closed forms to the one expression that is right at every ``n`` from the start."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from sage.functions.generalized import kronecker_delta
from sage.symbolic.ring import SR

from ..algebra.partial_fractions import LocalRings
from ..algebra.tower import tower_for
from ..errors import UndefinedSumError, UnsupportedError
from ..terms.atoms import Expression
from .closed_forms import ClosedForm, closed_form, plain_terms
from .constants import Constants, Summands, Value, nearly_zero
from .cutting import Sum
from .derivation import Derived, derive
from .parts import Part, Plain
from .places import K, N
from .textbook import interlaced, unsectioned

_GUARDS = 2


def explicit(constants: Constants, value: Value) -> Expression:
    """Return a value that has no unevaluated series in it."""
    for number in value:
        if not constants.is_explicit(number):
            raise UnsupportedError(f"cannot evaluate the series {constants.expressions[number]}")
    return constants.expression(value)


def termwise(derived: Derived, sums: Sequence[Sum]) -> list[ClosedForm] | None:
    """Sum the partial fractions of a rational summand one at a time: each has a recurrence of first order."""
    if len(sums) != 1 or len(sums[0].products) != 1 or None in sums[0].span or derived.order < 2:
        return None
    (product,), span = sums[0]
    if not product.quotient(K).is_one():
        return None
    rings = LocalRings(tower_for([product.rational], K, always=[N]))
    parts = rings.decompose(product.rational)
    pieces = [rings.tower.factored(parts.polynomial)]
    for numerator, pole, top in parts.fractions:
        for order in range(top, 0, -1):
            numerator, digit = numerator.quo_rem(pole.polynomial)
            pieces.append(rings.tower.factored(digit, {pole.factor: order}))
    start = max(derived.threshold, *(piece.last_pole() + 1 for piece in pieces))
    try:
        singles = ([Sum([replace(product, rational=piece)], span)] for piece in pieces if piece)
        forms = [closed_form(derive(derived.constants, single, start)) for single in singles]
    except (UnsupportedError, UndefinedSumError):
        return None
    return None if any(form is None for form in forms) else list(filter(None, forms))


def answer(derived: Derived, forms: Sequence[ClosedForm], start: int) -> Expression:
    """Write the sum of closed forms, and correct it at the small ``n`` where it is off."""
    constants, n = derived.constants, derived.constants.field.variables[0]
    if start < 0:
        raise UnsupportedError("closed forms are written for nonnegative arguments; start=0 works")
    groups = [group for form in forms for group in _regrouped(form)]
    expression = SR.zero()
    for classes in groups:
        written = [SR.zero().add(*(part.expression(constants, start // len(classes)) for part in parts)) for parts in classes]
        expression += interlaced(written, n)
    poles = (len(classes) * (part.last_pole() + 1) for classes in groups for parts in classes for part in parts)
    threshold = max([start, *(form.threshold for form in forms), *poles])
    for i in range(start, threshold):
        values: Summands = [s for classes in groups for p in classes[i % len(classes)] for s in p.value(constants, i // len(classes))]
        expression += explicit(constants, constants.difference(derived.value(i), values)) * kronecker_delta(n, i)
    for i in range(start, threshold + _GUARDS * max(map(len, groups))):
        wanted = constants.approximate(explicit(constants, derived.value(i)))
        if not nearly_zero([constants.approximate(expression.subs({n: i})), -wanted]):
            raise AssertionError(f"the closed form {expression} fails at {i}; please report this sum")
    return expression


def _regrouped(form: ClosedForm) -> list[list[list[Part]]]:
    """Return the parts that do not depend on the residue, and the others by residue."""
    plain, others = plain_terms(form)
    common, plain = unsectioned(plain)
    by_residue = [[*map(Plain, terms), *parts] for terms, parts in zip(plain.classes, others, strict=True)]
    return [[[Plain(term) for term in common]], by_residue]
