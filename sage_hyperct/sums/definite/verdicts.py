"""The verdict on an identity, and how its argument is printed."""

from __future__ import annotations

import re
from functools import cached_property
from typing import Any

from sage.misc.latex import latex

from ...display import shown
from ...errors import HyperCTError
from ...operators import written_operator
from ...storage import Result
from ...telescoping import creative_telescoping
from ...terms.atoms import Expression

# A sentence of a proof: words, with a {} for each formula. A formula is words too, with a {} for each expression.
Formula = tuple[Any, ...]
Sentence = tuple[Any, ...]


def _formula(formula: Formula, as_latex: bool) -> str:
    pattern, *values = formula
    if as_latex:
        pattern = pattern.replace("<=", r"\leq").replace(">=", r"\geq").replace("*", r"\,")
    texts = (written_operator(v, as_latex) if hasattr(v, "left_lcm") else shown(v, as_latex) for v in values)
    return str(pattern.format(*texts))


def _sentence(sentence: Sentence, as_latex: bool) -> str:
    words, *formulas = sentence
    if as_latex:
        words = "{}".join(rf"\text{{{{{part}}}}}" if part else "" for part in words.lstrip().split("{}"))
        words = r"\quad " * sentence[0].startswith(" ") + words
    return str(words.format(*(_formula(formula, as_latex) for formula in formulas)))


class Proof(Result):
    """
    The verdict on an identity with its argument; :func:`prove_identity` returns it. It is true when proved.

    EXAMPLES::

        sage: from sage_hyperct import *
        sage: n, k = var("n k")
        sage: prove_identity(binomial(n, k), 2^n, n, (k, 0, n))
        Proved: sum(binomial(n, k), k, 0, n) = 2^n for all n >= 0.
        Let S(n) be the sum, n >= 0, and L = Sn - 2.
        On 0 <= k <= n the summand has the term T = factorial(n)/(factorial(k)*factorial(-k + n)).
          With the certificate R = k/(k - n - 1),
          L(T) = (R*T)(k + 1) - (R*T)(k) holds on 0 <= k <= n - 1.
          The boundary terms, with the terms outside that range, add up to 0.
        Hence L(S) = 0, and L applied to 2^n gives the same.
        The initial values agree: S(0) = 1.
        The leading coefficient of L has no zero with n >= 0, so all values agree.
    """

    _stored = ("_summand", "_right", "_n", "_limits", "_start", "_counterexample", "_sides", "_operator", "_sentences")

    def __bool__(self) -> bool:
        return self._counterexample is None

    @property
    def counterexample(self) -> int | None:
        """
        The first ``n`` at which the identity fails; ``None`` when it is proved.

        EXAMPLES::

            sage: from sage_hyperct import *
            sage: n, k = var("n k")
            sage: prove_identity(binomial(n, k), 2^n + binomial(n, 30), n, (k, 0, n)).counterexample
            30
        """
        return None if self else int(self._counterexample)

    @property
    def operator(self) -> Any:
        """
        The operator of the recurrence that both sides satisfy; ``None`` for a false identity.

        EXAMPLES::

            sage: from sage_hyperct import *
            sage: n, k = var("n k")
            sage: prove_identity(binomial(n, k), 2^n, n, (k, 0, n)).operator
            Sn - 2
        """
        return self._operator

    @cached_property
    def wz_certificate(self) -> Expression | None:
        """
        The ``R`` with ``F(n + 1, k) - F(n, k) = (R*F)(n, k + 1) - (R*F)(n, k)``, or ``None`` when there is none.

        Here ``F`` is the summand over the right side, or the summand itself when that side is zero.

        EXAMPLES::

            sage: from sage_hyperct import *
            sage: n, k = var("n k")
            sage: prove_identity(binomial(n, k), 2^n, n, (k, 0, n)).wz_certificate
            1/2*k/(k - n - 1)
        """
        if not self or len(self._limits) > 1:
            return None
        try:
            result = creative_telescoping(
                self._summand / (1 if self._right.is_trivial_zero() else self._right), self._n, self._limits[0][0]
            )
        except HyperCTError:
            return None
        term, certificate, operator = result._term, result.certificate._function, result.telescoper
        if operator.degree() == 0:
            return term.field.pretty(certificate.shift(0) * term.quotient(0) - certificate)
        return term.field.pretty(certificate) if operator == operator.parent().gen() - 1 else None

    def _rows(self, as_latex: bool) -> list[str]:
        left = shown(self._summand, as_latex)
        for k, lower, upper in reversed(self._limits):
            left = (
                rf"\sum_{{{latex(k)}={latex(lower)}}}^{{{latex(upper)}}} {left}"
                if as_latex
                else f"sum({left}, {k}, {lower}, {upper})"
            )
        claim = (
            (re.sub(r"([{}])", r"\1\1", left) + " = {}", self._right) if as_latex else ("{} = {}", left, self._right)
        )
        if not self:
            sides = (("{}", side) for side in self._sides)
            where = ("{} = {}", self._n, self._counterexample)
            sentences = [("False: {}.", claim), ("At {} the left side is {} and the right side is {}.", where, *sides)]
        else:
            sentences = [("Proved: {} for all {}.", claim, ("{} >= {}", self._n, self._start)), *self._sentences]
        return [_sentence(sentence, as_latex) for sentence in sentences]

    def _repr_(self) -> str:
        return "\n".join(self._rows(False))

    def _latex_(self) -> str:
        return r"\begin{aligned}&" + r" \\ &".join(self._rows(True)) + r"\end{aligned}"
