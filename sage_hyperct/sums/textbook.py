"""Write hypergeometric sequences the way a textbook prints them, so that Sage can evaluate them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import product as cartesian
from math import gcd

from sage.functions.gamma import gamma
from sage.functions.generalized import kronecker_delta
from sage.functions.other import binomial, factorial, floor
from sage.misc.misc_c import prod
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from ..algebra.factored import Factored
from ..algebra.polynomials import Number, Polynomial, integer_roots, shifted
from ..terms.atoms import Expression, rational_value
from ..terms.fields import Field
from ..terms.products import Linear, Product, rising
from .constants import Constants
from .roots import root_expressions
from .sequences import ByResidue, Hyper

_OFFSETS = sorted(cartesian(range(-2, 4), repeat=2), key=lambda pair: (abs(pair[0]) + abs(pair[1]), -pair[1]))


class _Writer:
    """Moves factors out of ``rational`` into the ``written`` ones while that keeps them defined from ``first`` on."""

    def __init__(self, field: Field, rational: Factored, first: int) -> None:
        self.field, self.first, self.n = field, first, field.variables[0]
        self.rational, self.written = field.tidy(rational), SR.one()

    def _form(self, slope: int, shift: int) -> Linear:
        return Linear((QQ(slope), *[QQ.zero()] * (self.field.count - 1)), QQ(shift))

    def _lengthening(self, slope: int, steps: int) -> Factored:
        """Return ``(slope*n + steps)!/(slope*n)!``."""
        return rising(self.field.ring, self._form(slope, 1), steps)

    def _cost(self, function: Factored) -> int:
        poles = sum(root >= self.first for pole in function.poles() for root in integer_roots(pole))
        return 1000 * poles + sum(abs(e) * int(f.degrees()[0]) for f, e in function.factors.items())

    def _take_best(self, options: Sequence[tuple[Factored, Expression]], sign: int) -> None:
        """Each option is a multiple of the plain factor, with its spelling."""
        multiple, spelling = min(options, key=lambda option: self._cost(self.rational / option[0] ** sign))
        self.rational, self.written = self.rational / multiple**sign, self.written * spelling**sign

    def binomial(self, top: int, bottom: int, sign: int) -> None:
        options, n, first = [], self.n, self.first
        for i, j in _OFFSETS:
            if top * first + i >= 0 and (sign > 0 or 0 <= bottom * first + j <= top * first + i):
                multiple = self._lengthening(top, i) / (
                    self._lengthening(bottom, j) * self._lengthening(top - bottom, i - j)
                )
                options.append((multiple, binomial(top * n + i, bottom * n + j)))
        self._take_best(options, sign)

    def factorial(self, slope: int, sign: int) -> None:
        reach = min(self.rational.size(), 60)
        steps = sorted((s for s in range(-reach, reach + 1) if slope * self.first + s >= 0), key=abs)
        self._take_best([(self._lengthening(slope, s), factorial(slope * self.n + s)) for s in steps], sign)

    def _absorb(self, factor: Polynomial, sign: int) -> list[Expression]:
        """Lengthen the product of a monic multiple of ``factor`` from 0 to ``n - 1``; return the roots that it then has."""
        position = 0
        for direction in (1, -1):
            while (
                sign * direction * self.rational.factors.get(link := shifted(factor, 0, position - (direction < 0)), 0)
                > 0
            ):
                self.rational = self.rational * (Factored.of(link).at(0) / Factored.of(link)) ** (sign * direction)
                position += direction
        return root_expressions(self.field, shifted(factor, 0, position))

    def rising_factorial(self, factor: Polynomial, sign: int) -> None:
        for root in self._absorb(factor, sign):
            self.written *= (gamma(self.n - root) / gamma(-root)) ** sign

    def general_binomial(self, factor: Polynomial, sign: int) -> int:
        """Write a rising factorial over ``n!``, and return the ``s`` of the factor ``s^n`` that is left."""
        (root,) = self._absorb(factor, sign)
        falling = factor.base_ring() is QQ and factor.coefficients()[1] < 0
        self.written *= binomial(root if falling else self.n - root - 1, self.n) ** sign
        return -1 if falling else 1


def _factorials(offsets: Counter[Number]) -> Counter[int]:
    """Take whole sets ``1/q, ..., q/q`` out of the offsets of rising factorials: each is ``(q*n)!/q^(q*n)``."""
    slopes: Counter[int] = Counter()
    for q in range(max((int(a.denominator()) for a in offsets), default=0), 0, -1):
        primitive = [offsets[QQ((j, q))] for j in range(1, q + 1) if gcd(j, q) == 1]
        if min(primitive) > 0 or max(primitive) < 0:
            slopes[q] = min(primitive, key=abs)
            offsets.subtract({QQ((j, q)): slopes[q] for j in range(1, q + 1)})
    return slopes


def split_textbook(field: Field, kernel: Factored, rational: Factored, first: int) -> tuple[Factored, Expression]:
    """Return a rational function and an expression whose product is the sequence for ``n >= first``, poles aside."""
    writer, x = _Writer(field, rational, first), field.ring.gen(0)
    ratio, offsets, others = Factored(kernel.rest), Counter[Number](), {}
    for factor, exponent in kernel.factors.items():
        degree = factor.degree(x)
        ratio = ratio * Factored.of(factor.coefficient({x: degree})) ** exponent
        if (
            degree == 1
            and Factored(factor).generators() == {0}
            and (offset := factor.constant_coefficient() / factor.lc()) in QQ
        ):
            offsets[QQ(offset)] = exponent
        elif degree:
            others[factor] = exponent
    slopes = _factorials(offsets)
    ratio = ratio * prod((QQ(q) ** (-q * e) for q, e in slopes.items()), QQ.one())
    for top in sorted(slopes, reverse=True):
        for bottom in range(top // 2, 0, -1):
            while slopes[top]:
                sign = 1 if slopes[top] > 0 else -1
                if min(-sign * slopes[bottom], -sign * slopes[top - bottom]) < 1 + (2 * bottom == top):
                    break
                slopes.subtract({top: sign, bottom: -sign})
                slopes[top - bottom] += sign
                writer.binomial(top, bottom, sign)
    linear = [factor for factor in others if factor.degree() == 1 and Factored(factor).generators() != {0}]
    if len(linear) == len(others) and sum(others.values()) == -slopes[1] and len({e > 0 for e in others.values()}) == 1:
        for factor, exponent in others.items():
            for _ in range(abs(exponent)):
                ratio = ratio * writer.general_binomial(factor, 1 if exponent > 0 else -1)
        others, slopes[1] = {}, 0
    for slope, exponent in slopes.items():
        for _ in range(abs(exponent)):
            writer.factorial(slope, 1 if exponent > 0 else -1)
    others.update((next(iter(Factored.of(x + a).factors)), e) for a, e in offsets.items() if e)
    for factor, exponent in others.items():
        for _ in range(abs(exponent)):
            writer.rising_factorial(factor, 1 if exponent > 0 else -1)
    return writer.rational, writer.written * _power(field.expression(ratio), field.variables[0])


def _power(base: Expression, n: Expression) -> Expression:
    value = rational_value(base)
    return (
        SR.one()
        if value == 1
        else 1 / SR(~value) ** n
        if value is not None and abs(value.numerator()) == 1 != abs(value)
        else base**n
    )


def guarded(field: Field, function: Factored, first: int) -> Expression:
    """Return a rational function as an expression that is 0 at its integer poles from ``first`` on."""
    n, result = field.variables[0], SR.one()
    for pole in function.poles():
        for root in (root for root in integer_roots(pole) if root >= first):
            exponent, delta = function.factors[pole], kronecker_delta(n, root)
            function = function / Factored.of(field.ring.gen(0) - root) ** exponent
            result *= (1 - delta) * (n - root + delta) ** exponent
    return result * field.pretty(function)


def textbook(constants: Constants, term: Hyper, first: int) -> Expression:
    """Return a sequence for ``n >= first``, with 0 at its poles."""
    rational, written = split_textbook(constants.field, term.kernel, term.rational, first)
    return guarded(constants.field, rational, first) * written * constants.expressions[term.constant]


def on_residue(expression: Expression, n: Expression, period: int, residue: int | None) -> Expression:
    """Turn an expression in ``m`` into one in ``n = period*m + residue`` that is 0 on the other classes, if given."""
    if period == 1:
        return expression
    moved = expression.subs({n: floor(n / period)})
    if residue is None:
        return moved
    return moved * (
        (1 + (-1) ** (n + residue)) / 2 if period == 2 else kronecker_delta(n - period * floor(n / period), residue)
    )


def written_by_residue(constants: Constants, sequence: ByResidue, first: int) -> Expression:
    """Return a sequence that is regular from ``first`` on."""
    plain, sequence = unsectioned(sequence)
    n, period = constants.field.variables[0], sequence.period
    classes = [
        SR.zero().add(*(textbook(constants, term, first // period) for term in terms)) for terms in sequence.classes
    ]
    return SR.zero().add(*(textbook(constants, term, first) for term in plain)) + interlaced(classes, n)


def interlaced(classes: Sequence[Expression], n: Expression) -> Expression:
    """Return the expression in ``n`` that has these expressions in ``m`` on the residue classes."""
    if all(expression.is_trivially_equal(classes[0]) for expression in classes):
        return on_residue(classes[0], n, len(classes), None)
    return sum(on_residue(expression, n, len(classes), residue) for residue, expression in enumerate(classes))


def unsectioned(sequence: ByResidue) -> tuple[list[Hyper], ByResidue]:
    """Take out the terms ``w^n * rational(n)`` that all residue classes have in common."""
    period, plain = sequence.period, []
    for term in sequence.classes[0] if period > 1 else ():
        if term.kernel.is_number() and term.kernel.unit() in QQ and (z := QQ(term.kernel.unit())).is_nth_power(period):
            rational = term.rational.at(term.kernel.ring.gen(0) * QQ((1, period)))
            for root in {z.nth_root(period), z.nth_root(period) * (1 if period % 2 else -1)}:
                candidate = Hyper(Factored(term.kernel.ring(root)), rational, term.constant)
                rest = sequence.plus(ByResidue(([candidate],)), -1).refined(period)
                if all(len(new) < len(old) for new, old in zip(rest.classes, sequence.classes, strict=True)):
                    plain.append(candidate)
                    sequence = rest
    return plain, sequence


def product_expression(product: Product) -> Expression:
    """Return a regular product in the variables, with factorials where the arguments are integers."""
    field = product.field
    result = field.pretty(product.rational) * product.constant
    for base, variable in zip(product.bases, field.variables, strict=True):
        result *= _power(field.expression(base), variable)
    for form, exponent in product.gammas.items():
        result *= (
            factorial(form.moved(-1).expression(field)) if form.is_integral() else gamma(form.expression(field))
        ) ** exponent
    return result
