"""Write hypergeometric sequences the way a textbook prints them, so that Sage can evaluate them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping
from itertools import product as cartesian
from math import gcd
from typing import Any

from sage.functions.gamma import gamma
from sage.functions.generalized import kronecker_delta
from sage.functions.other import binomial, factorial
from sage.misc.misc_c import prod
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from ...algebra.factored import Factored
from ...algebra.polynomials import Polynomial, integer_roots, shifted
from ...terms.atoms import Expression, rational_value
from ...terms.exact_values import Constants
from ...terms.fields import Field
from ...terms.gamma_identities import constant_gammas, lengthened_gammas
from ...terms.products import Linear, Product, rising
from ...terms.roots import root_expressions
from ..recurrences.sequences import Hyper

_ONE = SR.one()
_FARTHEST = 60  # steps by which a factorial is lengthened
_OFFSETS = sorted(cartesian(range(-2, 4), repeat=2), key=lambda pair: (abs(pair[0]) + abs(pair[1]), -pair[1]))


class _Writer:
    """Moves factors out of ``rational`` into the ``written`` ones while that keeps them defined from ``first`` on."""

    def __init__(self, field: Field, rational: Factored, first: int) -> None:
        self.field, self.first, self.n = field, first, field.variables[0]
        rational = field.tidy(rational)
        # A numerator too large to factor stays out of the search, which would divide it at every step.
        self.unfactored, self.rational = Factored(rational.rest), Factored(field.ring.one(), rational.factors)
        self.written = SR.one()

    def _rising(self, form: Linear, steps: int) -> Factored:
        return rising(self.field.ring, form, steps)

    def _lengthening(self, slope: int, steps: int) -> Factored:
        """Return ``(slope*n + steps)!/(slope*n)!``."""
        return self._rising(_with_slope(Linear((QQ.zero(),) * self.field.count, QQ.one()), slope), steps)

    def _steps(self) -> list[int]:
        reach = min(self.rational.size(), _FARTHEST)
        return sorted(range(-reach, reach + 1), key=abs)

    def _cost(self, function: Factored) -> int:
        poles = sum(root >= self.first for pole in function.poles() for root in integer_roots(pole))
        return 1000 * poles + sum(abs(e) * int(f.degrees()[0]) for f, e in function.factors.items())

    def _take_best(self, multiples: dict[Any, Factored], sign: int) -> Any:
        """Divide by the multiple of a plain factor that leaves least, and return its key."""
        best = min(multiples, key=lambda key: self._cost(self.rational / multiples[key] ** sign))
        self.rational = self.rational / multiples[best] ** sign
        return best

    def binomial(self, top: int, bottom: int, sign: int) -> None:
        multiples = {
            (i, j): self._lengthening(top, i) / (self._lengthening(bottom, j) * self._lengthening(top - bottom, i - j))
            for i, j in _OFFSETS
            if top * self.first + i >= 0 and (sign > 0 or 0 <= bottom * self.first + j <= top * self.first + i)
        }
        i, j = self._take_best(multiples, sign)
        self.written *= binomial(top * self.n + i, bottom * self.n + j) ** sign

    def factorial(self, slope: int, sign: int) -> None:
        multiples = {s: self._lengthening(slope, s) for s in self._steps() if slope * self.first + s >= 0}
        self.written *= factorial(slope * self.n + self._take_best(multiples, sign)) ** sign

    def gamma_quotient(self, form: Linear, sign: int) -> None:
        """Write ``gamma(form)`` over its value at ``n = 0``."""
        multiples = {s: self._rising(form, s) / self._rising(_with_slope(form, 0), s) for s in self._steps()}
        form = form.moved(self._take_best(multiples, sign))
        self.written *= (
            gamma(form.expression(self.field)) / gamma(_with_slope(form, 0).expression(self.field))
        ) ** sign

    def general_binomial(self, top: Linear, rest: Linear, sign: int) -> int:
        """
        Write the gamma quotient of ``top`` over that of ``rest`` and the factorial that makes up the slope.

        Return the ``s`` of the factor ``s^n`` that is left.
        """
        slope, gap = top.slopes[0] - rest.slopes[0], int(top.shift - rest.shift)
        scale = self._rising(_with_slope(rest, 0), gap)
        multiples = {s: scale * self._rising(top, s) / self._rising(rest, gap + s) for s in self._steps()}
        upper = top.moved(self._take_best(multiples, sign) - 1).expression(self.field)
        falling = not rest.slopes[0] and top.generic.base_ring() is QQ and top.generic.lc() < 0
        self.written *= binomial(slope * self.n - upper - 1 if falling else upper, slope * self.n) ** sign
        return (-1) ** int(slope) if falling else 1

    def rising_factorials(self, factor: Polynomial, sign: int) -> None:
        """Write the product of a monic multiple of ``factor`` from 0 to ``n - 1``, lengthened, root by root."""
        position = 0
        for direction in (1, -1):
            link = shifted(factor, 0, position - (direction < 0))
            while sign * direction * self.rational.factors.get(link, 0) > 0:
                self.rational = self.rational * (Factored.of(link).at(0) / Factored.of(link)) ** (sign * direction)
                position, link = position + direction, shifted(link, 0, direction)
        for root in root_expressions(self.field, shifted(factor, 0, position)):
            self.written *= (gamma(self.n - root) / gamma(-root)) ** sign


def _with_slope(form: Linear, slope: int) -> Linear:
    return form._replace(slopes=(QQ(slope), *form.slopes[1:]))


def _signs(exponent: int) -> list[int]:
    return [1 if exponent > 0 else -1] * abs(exponent)


def _write_each(write: Callable[[Any, int], None], exponents: Mapping[Any, int]) -> None:
    for item, exponent in exponents.items():
        for sign in _signs(exponent):
            write(item, sign)


def _factorials(forms: Counter[Linear], unit: Linear) -> Counter[int]:
    """Take whole sets ``n + 1/q, ..., n + q/q`` out of rising factorials: each is ``(q*n)!/q^(q*n)``."""
    slopes: Counter[int] = Counter()
    for q in range(max((int(f.shift.denominator()) for f in forms if not f.generic), default=0), 0, -1):
        members = {j: unit.moved(QQ((j, q))) for j in range(1, q + 1)}
        primitive = [forms[form] for j, form in members.items() if gcd(j, q) == 1]
        if min(primitive) > 0 or max(primitive) < 0:
            slopes[q] = min(primitive, key=abs)
            forms.subtract(dict.fromkeys(members.values(), slopes[q]))
    return slopes


def _merge(forms: Counter[Linear]) -> None:
    """Replace whole sets ``n + a, ..., n + a + (q - 1)/q`` with a parameter in ``a`` by ``q*(n + a)``."""
    generic = sorted((form for form in forms if form.generic), key=lambda form: form.shift)
    for q, form in cartesian(range(len(generic), 1, -1), generic):
        members = [form.moved(QQ((j, q))) for j in range(q)]
        exponents = [forms[member] for member in members]
        if min(exponents) > 0 or max(exponents) < 0:
            forms[form.times(q)] = min(exponents, key=abs)
            forms.subtract(dict.fromkeys(members, forms[form.times(q)]))


def _write_binomials(writer: _Writer, slopes: Counter[int]) -> None:
    for top in sorted(slopes, reverse=True):
        for bottom in range(top // 2, 0, -1):
            for sign in _signs(slopes[top]):
                if min(-sign * slopes[bottom], -sign * slopes[top - bottom]) > (2 * bottom == top):
                    slopes.subtract({top: sign, bottom: -sign})
                    slopes[top - bottom] += sign
                    writer.binomial(top, bottom, sign)


def _write_general_binomials(writer: _Writer, forms: Counter[Linear], slopes: Counter[int]) -> int:
    """Pair off the forms with factorials if that uses all of them; return the ``s`` of the ``s^n`` that is left."""
    left, unpaired, triples = Counter(forms), Counter(slopes), []
    for top in sorted(forms, key=lambda form: -form.slopes[0]):
        for sign in _signs(left[top]):
            rest = next((f for f in forms if top.has_offset_like(f) and sign * left[f] < 0), _with_slope(top, 0))
            slope = int(top.slopes[0] - rest.slopes[0])
            if not top.generic or sign * unpaired[slope] >= 0:
                return 1
            left.subtract({top: sign, rest: -sign})
            unpaired[slope] += sign
            triples.append((top, rest, sign))
    if any(unpaired.values()):
        return 1
    forms.clear()
    slopes.clear()
    return prod((writer.general_binomial(*triple) for triple in triples), 1)


def split_textbook(
    field: Field, kernel: Factored, rational: Factored, first: int, constant: Expression = _ONE
) -> tuple[Factored, Expression]:
    """Return a rational function and an expression whose product is the sequence for ``n >= first``, poles aside."""
    writer, x = _Writer(field, rational, first), field.ring.gen(0)
    unit = _with_slope(Linear((QQ.zero(),) * field.count, QQ.zero()), 1)
    ratio, forms, curved = Factored(kernel.rest), Counter[Linear](), {}
    for factor, exponent in kernel.factors.items():
        lead = factor.coefficient({x: factor.degree(x)})
        ratio = ratio * Factored.of(lead) ** exponent
        if factor.degree(x) == 1 and lead.is_constant():
            forms[Linear.of(unit.slopes, factor * ~lead.lc() - x)] = exponent
        elif factor.degree(x):
            curved[factor] = exponent
    slopes = _factorials(forms, unit)
    _merge(forms)
    for q, exponent in [*slopes.items(), *((form.slopes[0], e) for form, e in forms.items())]:
        ratio = ratio * QQ(q) ** (-q * exponent)
    _write_binomials(writer, slopes)
    own = constant_gammas(field, constant)[0]  # a quotient's gamma at n = 0 may cancel one of these
    if not curved and not any(c.generic == f.generic and e * forms[f] > 0 for c, e in own.items() for f in forms):
        ratio = ratio * _write_general_binomials(writer, forms, slopes)
    _write_each(writer.factorial, slopes)
    _write_each(writer.gamma_quotient, forms)
    _write_each(writer.rising_factorials, curved)
    written = writer.written * constant * _power(field.expression(ratio), field.variables[0])
    return lengthened_gammas(field, writer.rational * writer.unfactored, written)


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
    field = constants.field
    rational, written = split_textbook(field, term.kernel, term.rational, first, constants.expressions[term.constant])
    return guarded(field, rational, first) * written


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
