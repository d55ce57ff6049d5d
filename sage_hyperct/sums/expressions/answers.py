"""From closed forms to the one expression that is right at every ``n`` from the start."""

from __future__ import annotations

from sage.functions.generalized import kronecker_delta
from sage.symbolic.ring import SR

from ...errors import UnsupportedError
from ...terms.atoms import Expression
from ...terms.exact_values import Constants, Summands, Value, nearly_zero
from ..recurrences.closed_form_terms import Conjugates, Harmonic, Part, Plain
from ..recurrences.closed_forms import ClosedForm, plain_terms
from ..recurrences.recursive_sequences import Derived
from .conjugates import conjugates_expression
from .harmonic_numbers import harmonic_expression
from .hypergeometric_terms import textbook
from .residue_classes import interlaced, unsectioned

_GUARDS = 2


def explicit(constants: Constants, value: Value) -> Expression:
    """Return a value that has no unevaluated series in it."""
    for number in value:
        if not constants.is_explicit(number):
            raise UnsupportedError(f"cannot evaluate the series {constants.expressions[number]}")
    return constants.expression(value)


def answer(derived: Derived, form: ClosedForm, start: int) -> Expression:
    """Write a closed form, and correct it at the small ``n`` where it is off."""
    constants, n = derived.constants, derived.constants.field.variables[0]
    if start < 0:
        raise UnsupportedError("closed forms are written for nonnegative arguments; start=0 works")
    groups = _regrouped(form)
    expression = SR.zero()
    for classes in groups:
        written = [
            SR.zero().add(*(_written(constants, part, start // len(classes)) for part in parts)) for parts in classes
        ]
        expression += interlaced(written, n)
    poles = (len(classes) * (part.last_pole() + 1) for classes in groups for parts in classes for part in parts)
    threshold = max([start, form.threshold, *poles])
    for i in range(start, threshold):
        values: Summands = [
            s for classes in groups for p in classes[i % len(classes)] for s in p.value(constants, i // len(classes))
        ]
        expression += explicit(constants, constants.difference(derived.value(i), values)) * kronecker_delta(n, i)
    for i in range(start, threshold + _GUARDS * max(map(len, groups))):
        wanted = constants.approximate(explicit(constants, derived.value(i)))
        if not nearly_zero([constants.approximate(expression.subs({n: i})), -wanted]):
            raise AssertionError(f"the closed form {expression} fails at {i}; please report this sum")
    return expression


def _written(constants: Constants, part: Part, first: int) -> Expression:
    if isinstance(part, Plain):
        return textbook(constants, part.term, first)
    if isinstance(part, Conjugates):
        return conjugates_expression(constants, part, first)
    assert isinstance(part, Harmonic)
    return harmonic_expression(constants, part, first)


def _regrouped(form: ClosedForm) -> list[list[list[Part]]]:
    """Return the parts that do not depend on the residue, and the others by residue."""
    plain, others = plain_terms(form)
    common, plain = unsectioned(plain)
    by_residue = [[*map(Plain, terms), *parts] for terms, parts in zip(plain.classes, others, strict=True)]
    return [[[Plain(term) for term in common]], by_residue]
