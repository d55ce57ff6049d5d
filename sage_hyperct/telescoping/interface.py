"""The entry points of creative telescoping."""

from __future__ import annotations

from concurrent.futures import Executor
from typing import Any

from ..algebra.ore import Operator, make_operator
from ..progress import Progress
from ..relations.dependence import Strategy
from ..terms.inputs import summation_variables
from ..terms.term import HypergeometricTerm
from .certificates import CreativeTelescoping
from .dispatch import read_problem, solve
from .remainders import Remainders, common_tower
from .trivariate_remainders import DoubleRemainders


def has_telescoper(T: Any, n: Any, k: Any) -> bool:
    """
    Tell whether a term has a telescoper, without searching for one.

    This is Abramov's criterion, and for a pair ``k`` that of Chen, Hou, Huang, Labahn and Wang's Theorem 5.1.

    EXAMPLES::

        sage: from sage_hyperct import *
        sage: n, k, j = var("n k j")
        sage: has_telescoper(1/((n + 2*k)^2 + 1), n, k), has_telescoper(1/(n^2 + k^2), n, k)
        (True, False)
        sage: has_telescoper(1/(n^2 + k^2 + j^2), n, (k, j))
        False
    """
    terms = read_problem(T, (n, *summation_variables(k)))
    if terms[0].field.count == 3:
        return DoubleRemainders(terms[0]).obstruction() is None
    return all(Remainders(term, common_tower([term])).obstruction() is None for term in terms)


def telescoper(
    T: Any,
    n: Any,
    k: Any,
    algorithm: str = "reduction",
    proof: bool = True,
    verbose: bool = False,
    *,
    executor: Executor | None = None,
    method: str = "auto",
) -> Operator:
    """
    Return the operator ``L`` in ``n`` of least order for which ``L(T)`` is a difference in ``k``.

    INPUT:

    - ``T`` -- a hypergeometric term in ``n`` and ``k``, or a sum of dissimilar ones
    - ``k`` -- the summation variable; for a rational function it may be a pair ``(k, j)``
    - ``algorithm`` -- ``"reduction"``; or ``"zeilberger"`` for one variable, ``"lclm"`` for a pair
    - ``proof`` -- with ``False``, an operator found modulo primes is checked at random points instead of exactly
    - ``verbose`` -- whether to print the stage, the order and the progress over the primes
    - ``executor`` -- a :class:`concurrent.futures.Executor` that gets the work modulo primes and its exact check
    - ``method`` -- how to find the linear dependence: ``"auto"``, ``"exact"`` or ``"modular"``

    OUTPUT: an element of an ``OrePolynomialRing``. Its coefficients are polynomials without a common factor, and
    the leading one is positive, or over a number field monic. No certificate is computed.

    EXAMPLES::

        sage: from sage_hyperct import *
        sage: n, k, j, x = var("n k j x")
        sage: telescoper(binomial(n, k)^3, n, k)
        (n^2 + 4*n + 4)*Sn^2 + (-7*n^2 - 21*n - 16)*Sn - 8*n^2 - 16*n - 8
        sage: telescoper(binomial(n, k)*(x^k + 2^k), n, k)
        Sn^2 + (-x - 4)*Sn + 3*x + 3
        sage: telescoper((2*k - n)/((n + k + 1)*(k - 2*n - 1)*(n + j + 1)), n, (k, j))
        Sn - 1
    """
    strategy = Strategy(method, proof, executor, Progress(verbose))
    terms = read_problem(T, (n, *summation_variables(k)))
    operator = make_operator(terms[0].field.operators(), solve(terms, algorithm, strategy, record=False).coefficients)
    strategy.progress.stage(f"done: order {operator.degree()}")
    return operator


def creative_telescoping(
    T: Any,
    n: Any,
    k: Any,
    algorithm: str = "reduction",
    proof: bool = True,
    verbose: bool = False,
    *,
    executor: Executor | None = None,
    method: str = "auto",
) -> CreativeTelescoping:
    """
    Return the minimal telescoper of one term together with its unexpanded certificate.

    The arguments are those of :func:`telescoper`.

    EXAMPLES::

        sage: from sage_hyperct import *
        sage: n, k = var("n k")
        sage: result = creative_telescoping(factorial(k)/(n + 2*k), n, k)
        sage: L, C = result
        sage: L
        (n + 1)*Sn^3 - n*Sn^2 + 2*Sn - 2
        sage: C
        2/(2*k + n + 1)
        sage: result.verify()
        True
    """
    strategy = Strategy(method, proof, executor, Progress(verbose))
    (term,) = read_problem(T, (n, *summation_variables(k)), single=True)
    solution, variables = solve([term], algorithm, strategy, record=True), term.field.variables
    result = CreativeTelescoping()
    result._set(_source=HypergeometricTerm._unchecked(T, variables), _variables=variables, _algorithm=algorithm)
    result._set(_operator=make_operator(term.field.operators(), solution.coefficients), _term=term, _solution=solution)
    strategy.progress.stage(f"done: order {len(solution.coefficients) - 1}")
    return result
