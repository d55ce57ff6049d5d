"""The steps of the papers one by one, on elements of the caller's own polynomial rings and their fraction fields."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from sage.misc.misc_c import prod
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.polynomial.polynomial_element import Polynomial as Univariate
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.sequence import Sequence as in_common_parent

from ..algebra.factored import Factored
from ..algebra.partial_fractions import Parts
from ..algebra.shift_classes import rational_normal_form
from ..algebra.tower import tower_for
from ..errors import InputError
from .bivariate import Difference, DoubleReducer
from .reducer import Reducer


class _Rings:
    """Translate between the caller's field and one multivariate ring that starts with the given variables."""

    def __init__(self, variables: Sequence[Any], elements: Sequence[Any]) -> None:
        ring = in_common_parent([*variables, *elements]).universe()
        self._generators: dict[str, Any] = {}
        numbers = ring
        while (
            hasattr(numbers, "gens_dict")
            and not isinstance(numbers, NumberField)
            and numbers.base_ring() is not numbers
        ):
            self._generators.update(numbers.gens_dict())
            numbers = numbers.base_ring()
        names = [str(variable) for variable in variables]
        if not isinstance(numbers.fraction_field(), NumberField) or len(set(names) & set(self._generators)) < len(
            names
        ):
            raise InputError(
                "give elements and distinct generators of a polynomial ring over the rationals or a number field"
            )
        names += [name for name in self._generators if name not in names]
        self.field, self.flat = ring.fraction_field(), PolynomialRing(numbers.fraction_field(), len(names), names)
        self.functions = [self._read(element) for element in elements]

    def _read(self, element: Any) -> Factored:
        if isinstance(element, FractionFieldElement):
            return self._read(element.numerator()) / self._read(element.denominator())
        if not hasattr(element, "dict"):
            return Factored(self.flat(element if hasattr(element, "parent") else QQ(element)))
        generators = [self.flat(name) for name in element.parent().variable_names()]
        terms = ((((key,) if isinstance(element, Univariate) else key), c) for key, c in element.dict().items())
        return Factored.sum(
            self.flat, (self._read(c) * prod(g**e for g, e in zip(generators, key, strict=True)) for key, c in terms)
        )

    def write(self, summands: Iterable[Factored]) -> Any:
        point = [self.field(self._generators[name]) for name in self.flat.variable_names()]
        return self.field(Factored.sum(self.flat, summands)(point))

    def reducer(self) -> Reducer:
        """Return the reducer whose kernel is the first function."""
        kernel = self.functions[0]
        if not kernel or not rational_normal_form(kernel, 0).shell.is_one():
            raise InputError("the kernel must be nonzero and shift-reduced; kernel_shell gives one")
        return Reducer(tower_for(self.functions, 0), kernel.complete())

    def parts(self, reducer: Reducer, parts: Parts) -> Any:
        return self.write(reducer.rings.factored(parts))

    def differences(self, reducer: DoubleReducer, differences: list[Difference]) -> list[Any]:
        return [self.write(reducer.summands(differences, component)) for component in (0, 1)]


def shell_reduction(K: Any, S: Any, y: Any) -> tuple[Any, Any, Any]:
    """
    Reduce a shell with respect to a kernel ``K = u/v`` (Chen, Huang, Kauers, Li, section 3).

    OUTPUT: ``(S1, a/b, p/v)`` with ``S = K*S1(y + 1) - S1 + a/b + p/v``, where ``a/b`` is proper in ``y``, ``b`` is
    shift-free and strongly prime with ``K``, and ``p`` is a polynomial in ``y``

    EXAMPLES::

        sage: from sage_hyperct.reduction import shell_reduction
        sage: R.<y> = QQ[]
        sage: shell_reduction(y + 1, y^2/(y + 1), y)
        (-1/(y + 1), -1/(y + 2), y)
    """
    rings = _Rings([y], [K, S])
    reducer = rings.reducer()
    swept, pieces = reducer.sweep(reducer.rings.decompose(rings.functions[1] * reducer.v), record=True)
    fractions, excess = reducer.over_v(swept)
    rest = rings.write([reducer.tower.factored(swept.polynomial - excess) / reducer.v])
    return (
        rings.parts(reducer, reducer.total(pieces)),
        rings.parts(reducer, Parts(reducer.tower.zero, tuple(fractions))),
        rest,
    )


def polynomial_reduction(K: Any, p: Any, y: Any) -> tuple[Any, Any]:
    """
    Project a polynomial in ``y`` on the standard complement (Chen, Huang, Kauers, Li, section 4.2).

    OUTPUT: polynomials ``(f, q)`` in ``y`` with ``p = u*f(y + 1) - v*f + q`` and ``q`` in the span of
    :func:`complement_basis`. Here ``K = u/v``, with ``v`` primitive and positive (over a number field: monic).

    EXAMPLES::

        sage: from sage_hyperct.reduction import polynomial_reduction
        sage: R.<y> = QQ[]
        sage: polynomial_reduction((y^4 + 1)/(y + 1)^4, 5*y^2 + 7*y + 4, y)
        (3*y^4 + y + 3/2, y)
    """
    rings = _Rings([y], [K, p])
    reducer = rings.reducer()
    if reducer.rings.separate(rings.functions[1])[1]:
        raise InputError(f"{p} is not a polynomial in {y}")
    remainder, pieces = reducer.reduce(reducer.rings.decompose(rings.functions[1]), record=True)
    return rings.parts(reducer, reducer.total(pieces)), rings.parts(reducer, remainder)


def complement_basis(K: Any, y: Any) -> list[Any]:
    """
    Return the monomials that span the standard complement of the image of ``p -> u*p(y + 1) - v*p``.

    EXAMPLES::

        sage: from sage_hyperct.reduction import complement_basis
        sage: R.<y> = QQ[]
        sage: complement_basis((y^4 + 1)/(y + 1)^4, y)
        [1, y, y^7]
    """
    return [y**degree for degree in _Rings([y], [K]).reducer().polynomials.complement()]


def _residual_forms(K: Any, shells: Sequence[Any], y: Any) -> tuple[Any, Any]:
    """Reduce the shells in turn, with the homes that the earlier ones set; return the result for the last."""
    rings = _Rings([y], [K, *shells])
    reducer = rings.reducer()
    for shell in rings.functions[1:]:
        remainder, pieces = reducer.residual_form(reducer.rings.decompose(shell * reducer.v))
    return rings.parts(reducer, reducer.total(pieces)), rings.write([reducer.together(remainder) / reducer.v])


def modified_reduction(K: Any, S: Any, y: Any) -> tuple[Any, Any]:
    """
    Apply the modified Abramov-Petkovsek reduction to a shell (Chen, Huang, Kauers, Li, section 4.2).

    OUTPUT: ``(f, r)`` with ``S = K*f(y + 1) - f + r`` and ``r`` a residual form, zero exactly for summable terms

    EXAMPLES::

        sage: from sage_hyperct.reduction import modified_reduction
        sage: R.<y> = QQ[]
        sage: modified_reduction(y + 1, y^2/(y + 1), y)
        (y/(y + 1), -1/(y + 2))
    """
    return _residual_forms(K, [S], y)


def add_residual_forms(K: Any, r: Any, s: Any, y: Any) -> tuple[Any, Any]:
    """
    Add two residual forms (Chen, Huang, Kauers, Li, Theorem 5.6).

    OUTPUT: ``(f, t)`` with ``r + s = K*f(y + 1) - f + t``, where ``t`` is a residual form that keeps the poles of
    ``r`` where they are. Every linear combination of ``r`` and ``t`` is a residual form too.

    EXAMPLES::

        sage: from sage_hyperct.reduction import add_residual_forms
        sage: R.<y> = QQ[]
        sage: _, t = add_residual_forms(1/y, 1/(2*y + 1), 1/(2*y + 3), y)
        sage: t == -1/(2*(2*y + 1)) + 1/(2*y)
        True
    """
    return _residual_forms(K, [r, r + s], y)


def abramov_reduction(f: Any, y: Any) -> tuple[Any, Any]:
    """
    Reduce a rational function (Chen, Hou, Huang, Labahn, Wang, Theorem 2.1).

    OUTPUT: ``(g, r)`` with ``f = g(y + 1) - g + r``, where ``r`` is proper in ``y`` with a shift-free denominator

    EXAMPLES::

        sage: from sage_hyperct.reduction import abramov_reduction
        sage: R.<y> = QQ[]
        sage: abramov_reduction(1 + 1/y + 1/(y + 1), y)
        ((y^2 - 1)/y, 2/(y + 1))
    """
    return _residual_forms(1, [f], y)


def shift_reduction_map(f: Any, alpha: int, beta: int, y: Any, z: Any, inverse: bool = False) -> Any:
    """
    Apply the map for ``(alpha, beta)``-shift reduction, ``y -> beta*y`` and ``z -> z/beta - alpha*y``, or its inverse.

    EXAMPLES::

        sage: from sage_hyperct.reduction import shift_reduction_map
        sage: R.<y, z> = QQ[]
        sage: shift_reduction_map(y/(2*y + 3*z), 2, 3, y, z)
        3*y/z
    """
    if not beta:
        raise InputError("beta must not be zero")
    rings = _Rings([y, z], [f])
    (first, second), scale = rings.flat.gens()[:2], QQ(beta)
    images = (
        [first * ~scale, scale * second + alpha * first]
        if inverse
        else [scale * first, second * ~scale - alpha * first]
    )
    return rings.write([rings.functions[0].transform(images)])


def primary_reduction(f: Any, y: Any, z: Any) -> tuple[Any, Any, Any]:
    """
    Merge the shift-equivalent poles in ``z`` (Chen, Hou, Huang, Labahn, Wang, section 3).

    OUTPUT: ``(g, h, r)`` with ``f = g(y + 1, z) - g + h(y, z + 1) - h + r``, where ``r`` is proper in ``z`` and no
    two factors of its denominator that involve ``z`` differ by a shift of ``(y, z)``

    EXAMPLES::

        sage: from sage_hyperct.reduction import primary_reduction
        sage: R.<y, z> = QQ[]
        sage: g, h, r = primary_reduction(1/(y*z + 1) - 1/((y + 1)*(z + 2) + 1), y, z)
        sage: r
        0
    """
    rings = _Rings([y, z], [f])
    reducer = DoubleReducer(rings.flat, 2)
    fractions, differences = reducer.fractions_in_j(rings.functions[0])
    remainder, moves = reducer.settle(((d, None), fraction) for d, fraction in fractions)
    g, h = rings.differences(reducer, differences + moves)
    return g, h, rings.write(remainder.values())


def _double_remainders(functions: Sequence[Any], y: Any, z: Any) -> tuple[Any, Any, Any]:
    rings = _Rings([y, z], functions)
    reducer = DoubleReducer(rings.flat, 2)
    for function in rings.functions:
        remainder, differences = reducer.reduce(function)
    g, h = rings.differences(reducer, differences)
    return g, h, rings.write(remainder.values())


def bivariate_abramov_reduction(f: Any, y: Any, z: Any) -> tuple[Any, Any, Any]:
    """
    Reduce a rational function of two variables (Chen, Hou, Huang, Labahn, Wang, Theorem 3.8).

    OUTPUT: ``(g, h, r)`` with ``f = g(y + 1, z) - g + h(y, z + 1) - h + r`` and ``r`` a remainder, zero exactly
    for summable functions

    EXAMPLES::

        sage: from sage_hyperct.reduction import bivariate_abramov_reduction
        sage: R.<x, y, z> = QQ[]
        sage: bivariate_abramov_reduction(1/(x - y + z), y, z) == (y/(x - y + z + 1), y/(x - y + z), 0)
        True
    """
    return _double_remainders([f], y, z)


def remainder_linearization(r: Any, s: Any, y: Any, z: Any) -> tuple[Any, Any, Any]:
    """
    Move a remainder ``s`` to the poles of a remainder ``r`` (Chen, Hou, Huang, Labahn, Wang, section 4).

    OUTPUT: ``(g, h, t)`` with ``s = g(y + 1, z) - g + h(y, z + 1) - h + t``, such that every linear combination of
    ``r`` and ``t`` is a remainder

    EXAMPLES::

        sage: from sage_hyperct.reduction import remainder_linearization
        sage: R.<x, y, z> = QQ[]
        sage: r = (x^2*z + 1)/((x + y)*(x + z)^2 + 1)
        sage: _, _, t = remainder_linearization(r, r(x=x + 1), y, z)
        sage: t == ((x + 1)^2*(z - 1) + 1)/((x + y)*(x + z)^2 + 1)
        True
    """
    return _double_remainders([r, s], y, z)
