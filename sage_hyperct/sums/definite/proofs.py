"""Proofs of identities: both sides satisfy one recurrence, and enough of their first values agree."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from ...algebra.factored import Factored
from ...algebra.ore import make_operator
from ...algebra.polynomials import Polynomial
from ...errors import UnsupportedError
from ...terms.atoms import Expression
from ...terms.exact_values import Constants, Value
from ..expressions.hypergeometric_terms import product_expression
from ..expressions.residue_classes import written_by_residue
from ..geometry.bounds import Range
from ..geometry.cutting import Sum
from .arguments import Problem
from .direct_summation import direct_sum
from .double_sums import Boundary
from .recurrence import plain_number
from .right_sides import ClosedSide, read_sums, split_sums
from .single_sums import DerivedSum
from .verdicts import Formula, Proof, Sentence, Statement

_SEARCH = 40  # values past the last that could matter, in which a false identity has to show
_SHOWN_VALUES = 8


def prove(problem: Problem, right: Expression) -> Proof:
    """Decide an identity."""
    closed, held = split_sums(right, problem.n, problem.variables[0])
    statement = Statement(problem.summand, right, problem.n, problem.limits(), problem.start)
    others = [closed, *(x[0] for x in held)]
    return problem.solve(lambda constants: _decide(problem, statement, constants, closed, held), others)


def _decide(problem: Problem, statement: Statement, constants: Constants, closed: Expression, held: list[Any]) -> Proof:
    side, sums = ClosedSide(constants, closed), read_sums(constants, held, -1)
    try:
        derived, boundary = problem.derive(constants, sums)
    except UnsupportedError:
        singles = problem.sums(constants)
        for n in range(problem.start, problem.start + _SHOWN_VALUES) if singles else ():
            if sides := _differing(side, sums, n, constants.total(direct_sum(constants, [*singles, *sums], n))):
                return statement.refuted(n, *sides)
        raise
    applied = side.sequence.applied([Factored(c) for c in derived.coefficients])
    gap = derived.rhs.plus(applied, -1)
    threshold = max(derived.determined_from(), side.threshold)
    slack = (
        0 if gap.is_zero() else _SEARCH + gap.period * sum(t.rational.size() for terms in gap.classes for t in terms)
    )
    checked = range(problem.start, threshold + derived.order + slack)
    for n in checked:
        if sides := _differing(side, sums, n, derived.value(n)):
            return statement.refuted(n, *sides)
    if not gap.is_zero():
        raise UnsupportedError(
            f"the sides agree up to {problem.n} = {checked[-1]}, but their constants cannot be compared"
        )
    operator = make_operator(constants.field.operators(), derived.coefficients)
    return statement.proved(_argument(derived, boundary, problem, closed, bool(held), threshold), operator)


def _differing(side: ClosedSide, sums: Sequence[Sum], n: int, value: Value) -> list[Any]:
    """Return both sides at ``n`` if they differ; ``value`` is the left side minus the right side's sums."""
    constants = side.constants
    if constants.is_zero(constants.difference(value, side.value(n))):
        return []
    moved = constants.difference({}, direct_sum(constants, sums, n))
    sides = (constants.total([*own, *moved.items()]) for own in (value.items(), side.value(n)))
    return [plain_number(constants.expression(x)) for x in sides]


def _between(span: Range, n: Expression, k: Expression) -> Formula:
    lower, upper = span.expressions(n)
    return ("{} <= {} <= {}", lower, k, upper) if span.stop else ("{} >= {}", k, lower)


def _argument(
    derived: DerivedSum, boundary: Boundary | None, problem: Problem, closed: Expression, moved: bool, threshold: int
) -> Iterator[Sentence]:
    constants, n, k = derived.constants, problem.n, problem.variables[0]

    def operator(coefficients: Sequence[Polynomial]) -> Any:
        return make_operator(constants.field.operators(), coefficients)

    def written(sequence: Any) -> Expression:
        return written_by_residue(constants, sequence, threshold)

    name = "the left side minus the sums on the right" if moved else "the sum"
    yield (
        f"Let {{}} be {name}, {{}}, and {{}}.",
        ("S({})", n),
        ("{} >= {}", n, threshold),
        ("L = {}", operator(derived.coefficients)),
    )
    if boundary is not None:
        j = problem.variables[1]
        yield "The summand {} satisfies {} with", ("f",), ("M(f) = g({} + 1) - g({}) + h({} + 1) - h({})", k, k, j, j)
        yield "  {},", ("M = {}", operator(boundary.coefficients))
        yield "  {},", ("g = {}", boundary.g)
        yield "  {}.", ("h = {}", boundary.h)
        yield "Summed over the range, {} leaves the boundary terms", ("M",)
        for (product,), span in boundary.sums:
            yield "  {}, summed over {};", ("{}", product_expression(product)), _between(span, n, k)
    for segment, certificate, core, ends in derived.steps:
        yield (
            "On {} the summand has the term {}.",
            _between(segment.span, n, k),
            ("T = {}", product_expression(segment.product)),
        )
        ratio = constants.field.pretty(certificate / segment.product.rational)
        yield "  With the certificate {},", ("R = {}", ratio)
        yield "  {} holds on {}.", ("L(T) = (R*T)({} + 1) - (R*T)({})", k, k), _between(core, n, k)
        yield "  The boundary terms, with the terms outside that range, add up to {}.", ("{}", written(ends))
    if not derived.points.is_zero():
        yield "The remaining terms of {} add up to {}.", ("S({})", n), ("{}", written(derived.points))
    yield "Hence {}, and {} applied to {} gives the same.", ("L(S) = {}", written(derived.rhs)), ("L",), ("{}", closed)
    values = range(problem.start, threshold + derived.order)
    if values:
        shown_values = [
            ("S({}) = {}", i, plain_number(constants.expression(derived.value(i)))) for i in values[:_SHOWN_VALUES]
        ]
        more = f", and so on up to {values[-1]}" if len(values) > _SHOWN_VALUES else ""
        yield "The initial values agree: " + ", ".join(["{}"] * len(shown_values)) + more + ".", *shown_values
    if derived.order:
        yield (
            "The leading coefficient of {} has no zero with {}, so all values agree.",
            ("L",),
            ("{} >= {}", n, threshold),
        )
