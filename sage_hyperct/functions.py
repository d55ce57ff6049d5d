"""
The Fibonacci, Lucas and Catalan numbers as symbolic functions, for summands, right sides and answers.

Sage's ``fibonacci`` and ``catalan_number`` take integers only. These shadow them, so they are imported apart.

EXAMPLES::

    sage: from sage_hyperct.functions import *
    sage: n = var("n")
    sage: answer = fibonacci(n + 1)*catalan_number(n); answer
    catalan_number(n)*fibonacci(n + 1)
    sage: answer.subs(n=4)
    70
    sage: latex(answer)
    C_{n} F_{n + 1}
"""

from __future__ import annotations

from importlib import import_module
from numbers import Integral
from typing import Any

from sage.combinat import combinat
from sage.functions.gamma import gamma
from sage.functions.trig import cos
from sage.misc.latex import latex
from sage.rings.integer_ring import ZZ
from sage.structure.element import parent as parent_of
from sage.symbolic.constants import pi
from sage.symbolic.function import BuiltinFunction
from sage.symbolic.ring import SR

__all__ = ["catalan_number", "fibonacci", "lucas"]


class _NamedSequence(BuiltinFunction):
    """A sequence that evaluates at integers. Saved expressions name its subclass, which keeps its name and module."""

    def __init__(self, name: str, letter: str, **conversions: str) -> None:
        self._letter = letter
        super().__init__(name, nargs=1, conversions=conversions)

    def _at_integer(self, n: Any, *options: Any, **named: Any) -> Any:
        raise NotImplementedError

    def _interpolation(self, x: Any) -> Any:
        """Return the usual analytic function through the values."""
        raise NotImplementedError

    def __call__(self, n: Any, *options: Any, **named: Any) -> Any:
        if isinstance(n, Integral) and not {"hold", "coerce", "dont_call_method_on_arg"} & named.keys():
            return self._at_integer(ZZ(n), *options, **named)
        return super().__call__(n, *options, **named)

    def _eval_(self, n: Any) -> Any:
        n = SR(n)
        return self._at_integer(ZZ(n)) if n.is_numeric() and n.pyobject() in ZZ else None

    def _evalf_(self, x: Any, parent: Any = None, algorithm: Any = None) -> Any:
        parent = parent or parent_of(x)
        if x in ZZ:
            return parent(self._at_integer(ZZ(x)))
        symbol = SR.symbol()
        return parent(self._interpolation(symbol).subs({symbol: x}))

    def _print_latex_(self, n: Any) -> str:
        return f"{self._letter}_{{{latex(n)}}}"

    def _sympy_(self, *arguments: Any) -> Any:
        """Sage has no way back for this function of SymPy's, so it gets the hook that Sage gives the others."""
        sympy = import_module("sympy")

        theirs = getattr(sympy, self._sympy_init_())
        theirs._sage_ = lambda call: self(SR(call.args[0])) if len(call.args) == 1 else sympy.Function._sage_(call)
        return theirs(*map(sympy.sympify, arguments)) if arguments else theirs


def _binet(x: Any, sign: int) -> Any:
    golden = (1 + SR(5).sqrt()) / 2
    return golden**x + sign * cos(pi * x) / golden**x


class Fibonacci(_NamedSequence):
    """
    Return the Fibonacci number ``F(n)``, with ``F(0) = 0`` and ``F(1) = 1``, for any integer or expression ``n``.

    EXAMPLES::

        sage: from sage_hyperct.functions import fibonacci
        sage: [fibonacci(i) for i in range(-3, 8)]
        [2, -1, 1, 0, 1, 1, 2, 3, 5, 8, 13]
        sage: fibonacci(2*x)
        fibonacci(2*x)
    """

    def __init__(self) -> None:
        super().__init__("fibonacci", "F", sympy="fibonacci", mathematica="Fibonacci")

    def _at_integer(self, n: Any, *options: Any, **named: Any) -> Any:
        return combinat.fibonacci(n, *options, **named)

    def _interpolation(self, x: Any) -> Any:
        return _binet(x, -1) / SR(5).sqrt()


class Lucas(_NamedSequence):
    """
    Return the Lucas number ``L(n)``, with ``L(0) = 2`` and ``L(1) = 1``, for any integer or expression ``n``.

    EXAMPLES::

        sage: from sage_hyperct.functions import lucas
        sage: [lucas(i) for i in range(-3, 8)]
        [-4, 3, -1, 2, 1, 3, 4, 7, 11, 18, 29]
        sage: lucas(x + 1).subs(x=9)
        123
    """

    def __init__(self) -> None:
        super().__init__("lucas", "L", sympy="lucas", mathematica="LucasL")

    def _at_integer(self, n: Any, *options: Any, **named: Any) -> Any:
        return fibonacci(n - 1, *options, **named) + fibonacci(n + 1, *options, **named)

    def _interpolation(self, x: Any) -> Any:
        return _binet(x, 1)


class CatalanNumber(_NamedSequence):
    """
    Return the Catalan number ``binomial(2*n, n)/(n + 1)``. As in Sage, it is ``-1/2`` at -1, and 0 below.

    EXAMPLES::

        sage: from sage_hyperct.functions import catalan_number
        sage: [catalan_number(i) for i in range(-2, 7)]
        [0, -1/2, 1, 1, 2, 5, 14, 42, 132]
        sage: catalan_number(x + 1)
        catalan_number(x + 1)
    """

    def __init__(self) -> None:
        super().__init__("catalan_number", "C", sympy="catalan", mathematica="CatalanNumber")

    def _at_integer(self, n: Any, *options: Any, **named: Any) -> Any:
        return combinat.catalan_number(n, *options, **named)

    def _interpolation(self, x: Any) -> Any:
        return 4**x * gamma(x + SR(1) / 2) / (SR(pi).sqrt() * gamma(x + 2))


fibonacci, lucas, catalan_number = Fibonacci(), Lucas(), CatalanNumber()
