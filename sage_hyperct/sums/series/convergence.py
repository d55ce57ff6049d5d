"""How a regular product behaves as ``k`` goes to infinity."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from sage.rings.complex_arb import ComplexBallField
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.constants import pi
from sage.symbolic.ring import SR

from ...algebra.factored import Factored
from ...algebra.polynomials import Number, combined
from ...errors import UndefinedSumError, UnsupportedError
from ...terms.atoms import Expression, algebraic_value
from ...terms.exact_values import PRECISION
from ...terms.gamma_identities import power_product
from ...terms.products import Linear, Product
from ..geometry.lines import K, N, Threshold, form


class Growth(NamedTuple):
    """The product grows like ``k!^order * ratio^k * k^exponent``; the last two are kept for order 0 alone."""

    order: int
    ratio: Factored
    exponent: Linear


def growth(product: Product) -> Growth:
    """Read the growth off Stirling's formula."""
    ratio, exponent = product.bases[K], form(0, 0, product.rational.degree(K))
    order = 0
    for argument, power in product.gammas.items():
        if slope := argument.slopes[K]:
            order += int(slope) * power
            ratio = ratio * slope ** (slope * power)
            exponent = exponent.plus(_without_k(argument).moved(QQ((-1, 2))), power)
    return Growth(order, ratio, exponent)


def _without_k(argument: Linear) -> Linear:
    return argument._replace(slopes=(argument.slopes[N], QQ.zero()))


def _compare(expression: Expression, modulus: bool, threshold: Number) -> int:
    """Return the sign of ``abs(expression) - threshold``, or of the real part minus it."""
    if symbols := expression.variables():
        names = ", ".join(map(str, symbols))
        raise UnsupportedError(f"whether the series converges depends on {names}; give it a value")
    if (exact := algebraic_value(expression)) is not None:
        return int(((QQbar(exact).abs() if modulus else QQbar(exact).real()) - threshold).sign())
    ball = ComplexBallField(PRECISION)(expression)
    gap = (ball.abs() if modulus else ball.real()) - threshold
    if gap.contains_zero():
        raise UnsupportedError(f"cannot tell whether the series converges: it depends on the size of {expression}")
    return 1 if gap > 0 else -1


def _on_the_edge(product: Product, rate: Growth) -> bool:
    """Return ``False`` for a product that shrinks at least geometrically; refuse one that grows so."""
    size = rate.order or _compare(product.field.expression(rate.ratio), True, 1)
    if size > 0:
        raise UndefinedSumError("the series diverges: its terms grow at least geometrically")
    return size == 0


def _is_eventually_below(product: Product, exponent: Linear, bound: int, threshold: Threshold) -> bool:
    """Tell whether the real part of an exponent is below the bound for large ``n``, and note from where on."""
    constant, slope = exponent._replace(slopes=(QQ.zero(),) * 2).expression(product.field), exponent.slopes[N]
    if slope >= 0:
        return slope == 0 and _compare(constant, False, bound) < 0
    n = max(0, int((bound - exponent.shift) / slope))
    while _compare(constant, False, bound - slope * n) >= 0:
        n += 1
    threshold.note(n)
    return True


def require_convergence(product: Product, threshold: Threshold) -> None:
    """Raise unless the series of the product converges for all ``n`` past the threshold."""
    rate, (n, k) = growth(product), product.field.variables
    if _on_the_edge(product, rate) and not _is_eventually_below(
        product, rate.exponent, -rate.ratio.is_one(), threshold
    ):
        sign = "" if rate.ratio.is_one() else f"({product.field.expression(rate.ratio)})^{k}*"
        where = f" for large {n}" if rate.exponent.slopes[N] else ""
        raise UndefinedSumError(
            f"the series diverges{where}: its terms behave like {sign}{k}^({rate.exponent.expression(product.field)})"
        )


def limit_at_infinity(product: Product, threshold: Threshold) -> Product | None:
    """Return the limit of a product that is known to have one; ``None`` when it is zero."""
    if not product.rational:
        return None
    rate, field = growth(product), product.field
    if not _on_the_edge(product, rate) or _is_eventually_below(product, rate.exponent, 0, threshold):
        return None
    if not rate.ratio.is_one() or rate.exponent != form(0, 0, 0):
        raise AssertionError("the partial sums of a convergent series have no limit")
    limit = replace(product, rational=_leading_in_k(product.rational), bases=(product.bases[N], field.one), gammas={})
    for argument, power in product.gammas.items():
        slope, offset = argument.slopes[K], _without_k(argument)
        if slope <= 0:  # gamma(b - a*k) is (-1)^(a*k)*gamma(b)*gamma(1 - b)/gamma(1 - b + a*k)
            gammas = combined({offset: 1}, {offset.times(-1).moved(1): 1}) if slope else {offset: 1}
            limit = limit * Product.of(field, gammas=gammas) ** power
            slope, offset, power = -slope, offset.times(-1).moved(1), -power
        if slope:
            scale = Product.of(field, constant=SR(2).sqrt() * pi.sqrt())
            limit = limit * (scale * power_product(field, SR(slope), offset.moved(QQ((-1, 2))))) ** power
    return limit


def _leading_in_k(function: Factored) -> Factored:
    k = function.ring.gen(K)
    result = Factored(function.ring.one())
    for factor, exponent in ((function.rest, 1), *function.factors.items()):
        result = result * Factored(factor.coefficient({k: factor.degree(k)})) ** exponent
    return result
