"""Kernel and shell (Chen, Huang, Kauers, Li, section 2)."""

from __future__ import annotations

from typing import Any, NamedTuple

from ..algebra.factored import Factored
from ..algebra.polynomials import combined
from ..algebra.shift_classes import rational_normal_form
from ..terms.term import Term, read_term


class Multiplicative(NamedTuple):
    """A term as ``shell * H``, where ``H = base/moved`` has the shift-reduced quotient ``kernel``."""

    kernel: Factored
    shell: Factored
    moved: Factored


def multiplicative_decomposition(term: Term, index: int) -> Multiplicative:
    """Split a term with respect to one of its variables."""
    kernel, moved = rational_normal_form(term.quotients[index], index)
    return Multiplicative(kernel, term.rational * moved, moved)


def numerator_denominator(kernel: Factored) -> tuple[Factored, Factored]:
    """Return ``u`` and ``v`` with ``kernel = u/v``, both factored."""
    above = {f: e for f, e in kernel.factors.items() if e > 0}
    return Factored(kernel.rest, above), Factored(kernel.ring.one(), combined(above, kernel.factors, -1))


def kernel_shell(T: Any, k: Any) -> tuple[Any, Any]:
    """
    Return a kernel ``K`` and the shell ``S`` of a hypergeometric term.

    OUTPUT: two rational functions with ``T(k + 1)/T(k) = K*S(k + 1)/S(k)``, where no shift of the numerator of
    ``K`` shares a factor with its denominator. The zero term has kernel 1 and shell 0.

    EXAMPLES::

        sage: from sage_hyperct import *
        sage: k = var("k")
        sage: kernel_shell(k^2*factorial(k)/(k + 1), k)
        (k + 1, k^2/(k + 1))
        sage: kernel_shell(gamma(k + 2)/gamma(k), k)
        (1, k^2 + k)
    """
    kernel, shell, _ = multiplicative_decomposition(read_term(T, [k]), 0)
    return kernel.fraction(), shell.fraction()
