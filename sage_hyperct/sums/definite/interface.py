"""The entry points for definite sums."""

from __future__ import annotations

from typing import Any

from sage.symbolic.ring import SR

from ...errors import NoClosedFormError
from ...terms.atoms import Expression
from ...terms.exact_values import Constants
from ...terms.inputs import as_expression, as_variables
from ...terms.term import HypergeometricTerm
from ...terms.values import UNUSED_NAME
from ..expressions.answers import answer, explicit
from ..recurrences.closed_forms import closed_form
from ..series.assumptions import assumed
from .arguments import default_variable, read_problem, split_ranges
from .direct_summation import direct_sum
from .infinite import infinite_sum
from .numeric import numeric_sum
from .proofs import Proof, prove
from .recurrence import Recurrence, recurrence_of


def sum_recurrence(T: Any, n: Any, *ranges: Any, range: Any = None, start: int = 0, assuming: Any = None) -> Recurrence:
    """
    Return a proved recurrence for a definite sum, with its right side and initial values.

    INPUT:

    - ``T`` -- a hypergeometric term in ``n`` and the summation variable, or a sum of such terms
    - ``ranges`` -- a triple ``(k, lower, upper)``, or two for a double sum of a rational function. A bound is
      integer-linear in ``n``, has floors of rational-linear functions, or is infinite.
    - ``start`` -- the first ``n`` of interest; it may follow the ranges without its name
    - ``assuming`` -- a relation among the parameters, or a list of them, under which a series converges

    EXAMPLES::

        sage: from sage_hyperct import *
        sage: n, k = var("n k")
        sage: sum_recurrence(binomial(n, k)^3, n, (k, -oo, oo))
        (n + 2)^2*S(n + 2) - (7*n^2 + 21*n + 16)*S(n + 1) - 8*(n + 1)^2*S(n) = 0  for n >= 0
        S(0) = 1, S(1) = 2
    """
    given = {"start": start}
    problem = read_problem(T, n, split_ranges(ranges or (range,), ["start"], given), given["start"])
    with assumed(assuming):
        return problem.solve(lambda constants: recurrence_of(problem.derive(constants)[0], problem.start))


def definite_sum(
    T: Any, *ranges: Any, range: Any = None, n: Any = None, start: int = 0, assuming: Any = None
) -> Expression:
    """
    Return a definite sum in closed form, right for every integer ``n >= start``.

    INPUT:

    - ``T`` -- a hypergeometric term, or a sum of such terms
    - ``ranges`` -- ``k, lower, upper``, or that as a triple, or two triples; see :func:`sum_recurrence`
    - ``n`` -- the variable of the answer; by default the one in the bounds, or for an infinite range one called ``n``
    - ``start`` -- the first ``n`` of interest
    - ``assuming`` -- a relation among the parameters, or a list of them, under which a series converges

    OUTPUT: an expression in hypergeometric terms, floors of ``n``, harmonic numbers and ``psi``. Values that the
    formula misses are put right with ``kronecker_delta``. :class:`NoClosedFormError` is a proof that no combination of
    hypergeometric terms equals the sum.

    EXAMPLES::

        sage: from sage_hyperct import *
        sage: n, k, a, b = var("n k a b")
        sage: definite_sum((-1)^k*binomial(2*n, k)^3, k, 0, 2*n)
        (-1)^n*factorial(3*n)/factorial(n)^3
        sage: definite_sum(binomial(2*n, 2*k), k, 0, n)
        1/2*4^n + 1/2*kronecker_delta(...)
        sage: definite_sum((-1)^(k - 1)*binomial(n, k)/k, k, 1, n)
        harmonic_number(n)
        sage: definite_sum(1/(4*k^2 - 1)^2, k, 1, oo)
        1/16*pi^2 - 1/2
    """
    given = {"n": n, "start": start}
    found = split_ranges(ranges or (range,), ["n", "start"], given)
    with assumed(assuming):
        total = None
        if not isinstance(T, HypergeometricTerm):
            variables = as_variables(item[0] for item in found)
            spans = [(v, *map(as_expression, item[1:])) for v, item in zip(variables, found, strict=True)]
            total = infinite_sum(as_expression(T), spans, _closed_sum, **given)
            if total is None and given["n"] is None:
                total = numeric_sum(as_expression(T), spans, _closed_sum)
        return _closed_sum(T, *found, **given) if total is None else total


def _closed_sum(T: Any, *found: Any, n: Any = None, start: Any = 0) -> Expression:
    variable = default_variable(T, found) if n is None else n
    problem = read_problem(T, SR.symbol(UNUSED_NAME) if variable is None else variable, found, start)
    fixed = not problem.summand.has(problem.n) and not any(
        end.has(problem.n) for limit in problem.limits() for end in limit
    )

    def work(constants: Constants) -> Expression:
        if fixed and len(found) == 1:
            return explicit(constants, constants.total(direct_sum(constants, problem.sums(constants), 0)))
        derived = problem.derive(constants)[0]
        form = closed_form(derived)
        if form is None:
            generic = " for generic " + ", ".join(map(str, constants.sample)) if constants.sample else ""
            raise NoClosedFormError(
                f"the sum is not a combination of hypergeometric terms in {problem.n}{generic}; "
                f"its recurrence, of order {derived.order}, is this error's .recurrence",
                recurrence_of(derived, problem.start),
            )
        return answer(derived, form, problem.start)

    return problem.solve(work)


def prove_identity(
    T: Any, right: Any, n: Any, *ranges: Any, range: Any = None, start: int = 0, assuming: Any = None
) -> Proof:
    """
    Prove that a definite sum equals ``right`` for every integer ``n >= start``, or find the first counterexample.

    INPUT:

    - ``T``, ``n``, ``ranges``, ``start``, ``assuming`` -- as for :func:`sum_recurrence`
    - ``right`` -- a combination of hypergeometric terms in ``n``, which may have floors, ``cos``, ``sin`` and
      ``kronecker_delta``, of harmonic numbers and ``psi``, and of sums written ``sum(..., hold=True)``

    OUTPUT: a :class:`Proof`, true when the identity is proved. What cannot be decided raises an error.

    EXAMPLES::

        sage: from sage_hyperct import *
        sage: n, k, j = var("n k j")
        sage: franel = sum(binomial(n, j)^3, j, 0, n, hold=True)
        sage: bool(prove_identity(binomial(n, k)^2*binomial(2*k, n), franel, n, (k, 0, n)))
        True
        sage: prove_identity(binomial(n, k)*binomial(n, k - 1), binomial(2*n, n), n, (k, 1, n))
        False: sum(binomial(n, k - 1)*binomial(n, k), k, 1, n) = binomial(2*n, n).
        At n = 0 the left side is 0 and the right side is 1.
    """
    given = {"start": start}
    problem = read_problem(T, n, split_ranges(ranges or (range,), ["start"], given), given["start"])
    with assumed(assuming):
        return prove(problem, as_expression(right))
