"""Read the arguments of a definite sum, and derive its recurrence."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

from sage.rings.integer_ring import ZZ

from ...errors import InputError, UnsupportedError
from ...terms.atoms import Expression
from ...terms.exact_values import Constants
from ...terms.fields import Field, field_for, solved_in_field
from ...terms.inputs import as_expression, as_variables
from ...terms.reader import read_products
from ...terms.term import HypergeometricTerm
from ..geometry.bounds import Range, read_range
from ..geometry.cutting import Sum
from .double_sums import Boundary, derive_double
from .rectangles import DoubleSum
from .single_sums import DerivedSum, derive

Result = TypeVar("Result")


class Problem(NamedTuple):
    """The sum of ``summand`` over one or two ``variables`` in their ``spans``, for ``n >= start``."""

    summand: Expression
    n: Expression
    variables: tuple[Expression, ...]
    spans: tuple[Range, ...]
    start: int

    def solve(self, work: Callable[[Constants], Result], others: Sequence[Expression] = ()) -> Result:
        """Run ``work`` in a field that has the constants of the summand and of the other expressions."""
        field = field_for([self.n, *self.variables], [self.summand, *others])
        return solved_in_field(Field(field.variables[:2], field.atoms), lambda field: work(Constants(field)))

    def sums(self, constants: Constants) -> list[Sum]:
        """Return a single sum, read into the field; nothing for a double sum."""
        return [Sum(read_products(constants.field, self.summand), self.spans[0])] if len(self.spans) == 1 else []

    def derive(self, constants: Constants, others: Sequence[Sum] = ()) -> tuple[DerivedSum, Boundary | None]:
        """Return the recurrence of the sum plus the others, and for a double sum how it became single sums."""
        if len(self.spans) == 1:
            return derive(constants, [*self.sums(constants), *others], self.start), None
        double = DoubleSum(self.summand, self.variables[1], (self.spans[0], self.spans[1]))
        return derive_double(constants, double, others, self.start)

    def limits(self) -> tuple[tuple[Expression, Expression, Expression], ...]:
        """Return each variable with its first and last value."""
        return tuple((v, *span.expressions(self.n)) for v, span in zip(self.variables, self.spans, strict=True))


def split_ranges(arguments: Sequence[Any], names: Sequence[str], given: dict[str, Any]) -> list[tuple[Any, ...]]:
    """Take the ranges off the front of the positional arguments; the others fill ``given`` under these names."""
    arguments, ranges = list(arguments), []
    if arguments and not isinstance(arguments[0], (tuple, list)):
        arguments[:3] = [arguments[:3]]
    while arguments and isinstance(arguments[0], (tuple, list)):
        item = arguments.pop(0)
        ranges += list(map(tuple, item)) if item and all(isinstance(x, (tuple, list)) for x in item) else [tuple(item)]
    if len(ranges) not in (1, 2) or any(len(item) != 3 for item in ranges) or len(arguments) > len(names):
        raise InputError("give a range (k, lower, upper), or two of them for a double sum")
    given.update(zip(names, arguments, strict=False))
    return ranges


def read_problem(source: Any, n: Any, ranges: Sequence[tuple[Any, ...]], start: Any) -> Problem:
    """Check the arguments."""
    if isinstance(source, HypergeometricTerm):
        if source._quotients:
            raise InputError("a term that is known by its quotients alone has no values to sum")
        source = source.expression()
    n, *variables = as_variables([n, *(item[0] for item in ranges)])
    for end in (as_expression(end) for item in ranges for end in item[1:]):
        if any(end.has(v) for v in variables):
            raise UnsupportedError(f"the bound {end} involves a summation variable; bounds may involve {n} alone")
    if isinstance(start, (float, bool)) or start not in ZZ:
        raise InputError(f"start must be an integer, not {start}")
    spans = tuple(read_range(lower, upper, n) for _, lower, upper in ranges)
    return Problem(as_expression(source), n, tuple(variables), spans, int(ZZ(start)))


def default_variable(source: Any, ranges: Sequence[tuple[Any, ...]]) -> Expression | None:
    """Return the variable in the bounds. For an infinite range without one, a symbol called ``n`` serves."""
    own = {str(variable) for variable in as_variables(item[0] for item in ranges)}
    ends = [as_expression(end) for item in ranges for end in item[1:]]
    symbols = {str(s): s for end in ends for s in end.variables() if str(s) not in own}
    if len(symbols) > 1:
        raise InputError(f"the bounds involve {' and '.join(sorted(symbols))}; give numbers for all but one of them")
    if not symbols and any(end.is_infinity() for end in ends):
        expression = source.expression() if isinstance(source, HypergeometricTerm) else as_expression(source)
        symbols = {str(s): s for s in expression.variables() if str(s) == "n" and "n" not in own}
    return next(iter(symbols.values()), None)
