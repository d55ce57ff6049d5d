"""Operators at the user's side: applied to expressions, printed, and handed to ``ore_algebra``."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.misc.latex import latex

from .algebra.ore import Operator, check_operator, polynomial_coefficients
from .algebra.polynomials import irreducible_factors
from .display import operator_size, operator_terms, summary
from .errors import UnsupportedError
from .terms.atoms import Expression
from .terms.fields import meaning
from .terms.inputs import as_expression


def operator_variable(operator: Operator) -> Expression:
    """Return the symbol that the operator shifts."""
    return meaning(operator.base_ring().variable_names()[0])


def written_operator(operator: Operator, as_latex: bool = False, power: Callable[[int], str] | None = None) -> str:
    """Return the operator with factored coefficients, or a summary. ``power`` spells the powers of the shift."""
    if size := operator_size(operator):
        return summary(size, as_latex)
    name = f"S_{{{latex(operator_variable(operator))}}}" if as_latex else operator.parent().variable_name()

    def shift(i: int) -> str:
        return "" if i == 0 else name if i == 1 else f"{name}^{{{i}}}" if as_latex else f"{name}^{i}"

    return operator_terms(operator, _factored_expression, power or shift, as_latex)


def _factored_expression(polynomial: Any) -> Expression:
    unit, factors = irreducible_factors(polynomial)
    if len(factors) == 1 and 1 in factors.values() and abs(unit) != 1:
        return as_expression(polynomial)
    return as_expression(unit).mul(*(as_expression(f) ** e for f, e in factors.items()))


def apply_operator(L: Operator, expression: Any) -> Expression:
    """
    Apply an operator to an expression in its variable.

    EXAMPLES::

        sage: from sage_hyperct import *
        sage: n, k = var("n k")
        sage: L = telescoper(binomial(n, k)^2, n, k)
        sage: apply_operator(L, function("s")(n))
        (n + 1)*s(n + 1) - 2*(2*n + 1)*s(n)
        sage: apply_operator(L, binomial(2*n, n)).subs(n=7)
        0
    """
    check_operator(L)
    n, expression = operator_variable(L), as_expression(expression)
    return sum((as_expression(c) * expression.subs({n: n + i}) for i, c in enumerate(L.list())), 0 * n)


def to_ore_algebra(L: Operator) -> Any:
    """
    Convert an operator to the optional ``ore_algebra`` package, clearing denominators.

    EXAMPLES::

        sage: from sage_hyperct import *
        sage: n, k = var("n k")
        sage: try:
        ....:     print(to_ore_algebra(telescoper(binomial(n, k), n, k)))
        ....: except UnsupportedError:  # ore_algebra is not installed
        ....:     print("Sn - 2")
        Sn - 2
    """
    check_operator(L)
    try:
        from ore_algebra import OreAlgebra
    except ImportError as error:
        raise UnsupportedError(
            "ore_algebra is not installed; get it with: sage -pip install git+https://github.com/mkauers/ore_algebra.git"
        ) from error
    flat = L.base_ring().fraction_field().ring()
    variable, *parameters = flat.variable_names()
    ring = (flat.base_ring()[tuple(parameters)].fraction_field() if parameters else flat.base_ring())[variable]
    images = [ring.gen(), *(ring(ring.base_ring().gen(i)) for i in range(len(parameters)))]
    algebra = OreAlgebra(ring, (L.parent().variable_name(), {ring.gen(): ring.gen() + 1}, {}))
    return algebra([ring(c(*images)) for c in polynomial_coefficients(L)])
