"""The field of constants of a problem, and the polynomial ring in which its variables and parameters live."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from math import lcm
from typing import TypeVar

from sage.misc.misc_c import prod
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.constants import constants_name_table
from sage.symbolic.ring import SR

from ..algebra.factored import Factored
from ..algebra.ore import shift_ring
from ..algebra.polynomials import Number, Polynomial, Ring, total_degree
from ..errors import NotHypergeometricError, UnsupportedError
from ..size_limits import check_limit
from .atoms import (
    EULER,
    Expression,
    algebraic_value,
    check_independent,
    elementary_powers,
    head,
    logarithm_of_rational,
    rational_value,
)
from .balls import is_nonzero
from .number_fields import Numbers, release_pari_stack

Result = TypeVar("Result")

_FACTORED_UP_TO = 400  # terms

# An operator's ring knows its generators by name alone; this says what the names that are not symbols stand for.
_MEANINGS: dict[str, Expression] = {"e_": EULER}


class MissingConstant(Exception):
    """Not an error: the computation needs a larger field, and :func:`solved_in_field` restarts it there."""

    def __init__(self, atom: Expression, root: int | None) -> None:
        super().__init__(atom)
        self.atom, self.root = atom, root  # no root: an algebraic number


class Field:
    """
    The ring ``numbers[variables, generators]``. A generator stands for a root ``atom^(1/root)`` of a symbol or of
    a transcendental constant; the root is nearly always the first.
    """

    def __init__(
        self, variables: Sequence[Expression], atoms: Iterable[tuple[Expression, int]], numbers: Numbers | None = None
    ) -> None:
        self.variables, self.numbers = tuple(variables), numbers or Numbers()
        self.count = len(self.variables)
        self.atoms = sorted(atoms, key=lambda pair: _key(pair[0]))
        solved = self._solved_symbols()
        kept = [(atom, root) for atom, root in self.atoms if _key(atom) not in solved]
        check_independent([atom for atom, _ in kept if head(atom) != "+"])
        self.expressions = [*self.variables, *(atom ** QQ((1, root)) for atom, root in kept)]
        self.doubtful = _doubtful(self.expressions)
        self._nonzero: set[Polynomial] = set()
        self.ring = PolynomialRing(self.numbers.field, len(self.expressions), _names(self.expressions))
        self.one, self.zero = Factored(self.ring.one()), Factored(self.ring.zero())
        pairs = [*((v, 1) for v in self.variables), *kept]
        self._roots = {_key(a): (g, root) for (a, root), g in zip(pairs, self.ring.gens(), strict=True)}
        for name, (symbol, radicand) in solved.items():
            generator, root = self._roots[_key(radicand)]
            slope: Number = rational_value(radicand.diff(symbol))
            self._roots[name] = ((generator**root - self.polynomial(radicand.subs({symbol: 0}))) * ~slope, 1)

    def _solved_symbols(self) -> dict[str, tuple[Expression, Expression]]:
        """Under a root such as ``sqrt(1 + 4*a)`` the symbol becomes a polynomial in the root."""
        solved: dict[str, tuple[Expression, Expression]] = {}
        for radicand, root in self.atoms:
            if head(radicand) not in ("+", "*"):
                continue
            others = [a for a, r in self.atoms if a is not radicand and r > 1]
            symbols = radicand.variables()
            linear = [s for s in symbols if radicand.is_polynomial(s) and rational_value(radicand.diff(s))]
            if head(radicand) == "*" or not linear or any(a.has(s) for a in others for s in symbols):
                raise UnsupportedError(
                    f"cannot compute with the algebraic function {radicand ** QQ((1, root))}; "
                    "write the parameters as rational functions of new symbols"
                )
            solved[str(linear[0])] = linear[0], radicand
        return solved

    def extended(self, missing: MissingConstant) -> Field:
        """Return the field that also has the missing constant."""
        if missing.root is None:
            return Field(self.variables, self.atoms, Numbers([*self.numbers.algebraics, missing.atom]))
        atoms = {_key(atom): (atom, root) for atom, root in self.atoms}
        atoms.update((str(s), (s, 1)) for s in missing.atom.variables() if str(s) not in atoms)
        atoms[_key(missing.atom)] = missing.atom, lcm(missing.root, atoms.get(_key(missing.atom), (missing.atom, 1))[1])
        return Field(self.variables, atoms.values(), self.numbers)

    def operators(self) -> Ring:
        """Return the Ore ring for the shift of the first variable."""
        names = self.ring.variable_names()
        return shift_ring(self.numbers.field, (names[0], *names[self.count :]))

    def number(self, value: Number) -> Factored:
        """Return a number as a function."""
        return Factored(self.ring(value))

    def polynomial(self, expression: Expression) -> Polynomial | None:
        """Convert a polynomial in the variables with constant coefficients; return ``None`` for anything else."""
        kind = head(expression)
        if kind in ("+", "*"):
            parts: list[Polynomial] = []
            for operand in expression.operands():
                parts.append(self.polynomial(operand))
                if parts[-1] is None:
                    return None
            if kind == "+":
                return sum(parts)
            check_limit("degree", sum(map(total_degree, parts)))
            return prod(parts)
        if kind == "^":
            base, exponent = expression.operands()
            power = rational_value(exponent)
            if power is not None and power > 0 and power.denominator() == 1:
                inner = self.polynomial(base)
                if inner is None:
                    return None
                check_limit("degree", power * max(1, total_degree(inner)))
                return inner ** int(power)
        if not kind:
            if (value := rational_value(expression)) is not None:
                return self.ring(value)
            if (name := _key(expression)) in self._roots:
                generator, root = self._roots[name]
                return generator**root
        if self.involves(expression):
            return None
        function = self.function(expression)
        return None if function.poles() else function.numerator()

    def involves(self, expression: Expression) -> bool:
        """Tell whether a variable occurs."""
        return any(expression.has(v) for v in self.variables)

    def function(self, expression: Expression) -> Factored:
        """Convert a rational function of the variables with constant coefficients."""
        kind = head(expression)
        if kind == "+":
            return Factored.sum(self.ring, map(self.function, expression.operands()))
        if kind == "*":
            return prod(map(self.function, expression.operands()), self.one)
        if (value := rational_value(expression)) is not None:
            return self.number(value)
        if kind == "^" and (power := rational_value(expression.operands()[1])) is not None and power.denominator() == 1:
            check_limit("exponent", power)
            return self._power(self.function(expression.operands()[0]), power, expression)
        if not expression.is_symbol() and self.involves(expression):
            raise NotHypergeometricError(f"{expression} is not a rational function")
        if algebraic_value(expression) is not None:
            if (element := self.numbers.element(expression)) is None:
                raise MissingConstant(expression, None)
            return self.number(element)
        if kind in ("^", "exp"):
            base, exponent = expression.operands() if kind == "^" else (EULER, expression.operands()[0])
            return prod((self._atom(atom, e) for atom, e in elementary_powers(base, exponent)), self.one)
        if (primes := logarithm_of_rational(expression)) is not None:
            return self.function(primes)
        if expression.is_infinity() or repr(expression) == "NaN":
            raise NotHypergeometricError(f"the term contains {expression}")
        return self._atom(expression, QQ.one())

    def _power(self, base: Factored, exponent: Number, expression: Expression) -> Factored:
        if not base and exponent < 0:
            raise NotHypergeometricError(f"{expression} divides by zero")
        return base ** int(exponent)

    def _atom(self, atom: Expression, exponent: Number) -> Factored:
        if algebraic_value(atom) is not None:
            return self.function(atom**exponent)
        if exponent.denominator() == 1 and (head(atom) in ("+", "*") or _is_numeric_power(atom)):
            return self._power(self.function(atom), exponent, atom)
        generator, root = self._roots.get(_key(atom), (None, 1))
        if generator is None or (exponent * root).denominator() > 1:
            if _is_numeric_power(atom) or atom.is_numeric():
                raise UnsupportedError(f"cannot compute with the constant {atom**exponent}; write a new symbol for it")
            raise MissingConstant(atom, int(exponent.denominator()))
        return Factored.of(generator) ** int(exponent * root)

    def require_nonzero(self, constant: Polynomial) -> None:
        """Refuse a polynomial in the generators that balls cannot tell from zero at their true values."""
        if constant not in self._nonzero and any(constant.degrees()[index] for index in self.doubtful):
            if not is_nonzero(expression := self.expression(constant)):
                raise UnsupportedError(f"cannot tell whether {expression} is zero; if it is, write that instead")
            self._nonzero.add(constant)

    def known(self, expression: Expression) -> Factored | None:
        """Convert a constant that lies in the field as it is; return ``None`` for any other."""
        try:
            return self.function(expression)
        except (MissingConstant, UnsupportedError):
            return None

    @staticmethod
    def tidy(function: Factored) -> Factored:
        """Factor the numerator too, unless it is large."""
        return function.complete() if len(function.rest.dict()) <= _FACTORED_UP_TO else function

    def pretty(self, function: Factored) -> Expression:
        """Return the expression of the tidied function."""
        return self.expression(self.tidy(function))

    def expression(self, function: Factored | Polynomial) -> Expression:
        """Return a function or a polynomial as a symbolic expression, factored as it is."""
        if isinstance(function, Factored):
            factors = (self.expression(f) ** e for f, e in function.factors.items())
            return SR.one().mul(self.expression(function.rest), *factors)
        terms = (
            self.numbers.expression(c).mul(*(x**e for x, e in zip(self.expressions, powers, strict=True) if e))
            for powers, c in function.dict().items()
        )
        return SR.zero().add(*terms)


def _key(atom: Expression) -> str:
    """A symbol may be called like a constant."""
    return str(atom) if atom.is_symbol() else f"{atom} "


def _doubtful(expressions: Sequence[Expression]) -> list[int]:
    """Return the numbers of the generators that no theorem shows to be independent of the others."""
    roots = (x.operands()[0] if _is_numeric_power(x) else x for x in expressions)
    others = {i: x for i, x in enumerate(roots) if not x.is_symbol() and not (head(x) == "+" and x.variables())}
    if len(others) == 1:
        (x,) = others.values()
        if repr(x) == "pi" or (head(x) in ("exp", "log") and rational_value(x.operands()[0]) is not None):
            return []
    return list(others)


def _is_numeric_power(atom: Expression) -> bool:
    return head(atom) == "^" and rational_value(atom.operands()[1]) is not None


def _names(expressions: Sequence[Expression]) -> list[str]:
    """Name the generators: a symbol keeps its name wherever a polynomial ring allows it."""
    names = [str(x) if x.is_symbol() and str(x)[0].isalpha() else "" for x in expressions]
    for i, expression in enumerate(expressions):
        if not names[i]:
            name = "e_" if expression.is_trivially_equal(EULER) else re.sub(r"\W+", "_", str(expression)).strip("_")
            name = name if name[:1].isalpha() else "c_" + name
            while name in names or not expression.is_trivially_equal(_MEANINGS.setdefault(name, expression)):
                name += "_"
            names[i] = name
    return names


def meaning(name: str) -> Expression:
    """Return what a ring generator of this name stands for."""
    if name in _MEANINGS:
        return _MEANINGS[name]
    return constants_name_table[name].expression() if name in ("pi", "euler_gamma", "catalan") else SR.symbol(name)


def field_for(variables: Sequence[Expression], expressions: Iterable[Expression]) -> Field:
    """Return the field of the rationals and of the symbols in the expressions."""
    symbols = {str(s): s for expression in expressions for s in expression.variables()}
    for variable in variables:
        symbols.pop(str(variable), None)
    return Field(variables, [(s, 1) for s in symbols.values()])


def solved_in_field(field: Field, solve: Callable[[Field], Result]) -> Result:
    """Run ``solve``, enlarging the field as often as it asks for a constant."""
    while True:
        release_pari_stack()
        try:
            return solve(field)
        except MissingConstant as missing:
            field = field.extended(missing)
