"""All hypergeometric solutions of a recurrence: Petkovsek's search, pruned by van Hoeij's local types."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple, TypeAlias

from sage.arith.misc import is_prime
from sage.misc.misc_c import prod
from sage.rings.rational_field import QQ

from ...algebra.factored import Factored
from ...algebra.polynomials import Number, Polynomial, cancelled, common_divisor, irreducible_factors, shifted
from ...algebra.shift_classes import by_class
from ...algebra.univariate import Line
from ...errors import UnsupportedError
from ...terms.evidence import require_evidence
from ...terms.fields import Field
from ...terms.products import Linear
from ...terms.roots import adjoin_root
from .companion_matrices import companion_product
from .curvature import Curvature
from .rational_solutions import indicial, parametrized_solutions, twisted, without_denominators
from .sequences import canonical

_CURVATURE_FROM = 24  # the number of coefficients times their degree; smaller operators are searched at once
_LONGEST_TRANSITION = 40
_LONGEST_UNREDUCED = 3  # with parameters, a few plain products are cheaper than remainders over their fraction field

# Choices of exponents, as the choices before the last one and that one. Most lead nowhere, so they are not listed.
_Paths: TypeAlias = "list[tuple[_Paths, int]]"


class Solution(NamedTuple):
    """
    ``z^n * sum(z^t * coordinates[t])`` times the product of the kernel, for each root ``z`` of the irreducible
    ``modulus``. Without a modulus there is one coordinate, and ``z`` is 1.
    """

    kernel: Factored
    coordinates: list[Factored]
    modulus: Polynomial | None = None


class _Singularity(NamedTuple):
    """A shift class whose gamma function can occur with these exponents; it adds ``drift`` to the power of ``n``."""

    monic: Factored
    degree: int
    drift: Number
    exponents: range


def constants_line(field: Field) -> Line:
    """Return the polynomials in the first variable over the whole field of constants."""
    return Line([field.one], 0, always=range(field.count, field.ring.ngens()))


def newton_edges(polynomials: Sequence[Polynomial]) -> list[tuple[Number, Polynomial]]:
    """Return the ``d``, and the polynomials for the ``z``, with which a solution's quotient can behave like ``z*n^d``."""
    points = [(i, p.degree()) for i, p in enumerate(polynomials) if p]
    edges = []
    for slope in sorted({QQ((a - b, j - i)) for i, a in points for j, b in points if i < j}):
        top = max(degree + i * slope for i, degree in points)
        on_edge = [i for i, degree in points if degree + i * slope == top]
        if len(on_edge) > 1:
            ring = polynomials[0].parent()
            edges.append((slope, ring({i - on_edge[0]: polynomials[i].leading_coefficient() for i in on_edge})))
    return edges


class Search:
    """The search for an operator of positive order whose first and last coefficients are not zero."""

    def __init__(self, field: Field, coefficients: Sequence[Factored], most: int | None = None) -> None:
        """With ``most``, more candidates than that for one root at infinity raise :class:`UnsupportedError`."""
        self.field, self.line, self._most = field, constants_line(field), most
        self._given = coefficients
        self._unsplit: Polynomial | None = None
        self._known: dict[Polynomial, _Singularity] = {}
        self._all: list[Solution] | None = None

    @cached_property
    def coefficients(self) -> list[Factored]:
        """The coefficients, with the first and the last one factored."""
        return [self._given[0].complete(), *self._given[1:-1], self._given[-1].complete()]

    @cached_property
    def polynomials(self) -> list[Polynomial]:
        """The coefficients on the line."""
        return [self.line.polynomial(c) for c in self._given]

    def solutions(self) -> Iterator[Solution]:
        """Yield, over the field of constants, a basis of the solutions in which conjugate roots occur together."""
        found = []
        for solution in self._searched() if self._all is None else self._all:
            found.append(solution)
            yield solution
        self._all = found  # a search that ran to its end is not repeated

    def _searched(self) -> Iterator[Solution]:
        if len(self.coefficients) == 2:
            kernel, shell = canonical(-self.coefficients[0] / self.coefficients[1])
            yield Solution(kernel, [shell])
            return
        candidates = []
        for slope, modulus in self.growths:
            drifts = self._drifts(self._indicial(slope, modulus))
            types = list(islice(self._types(slope, drifts), self._most and self._most + 1))
            if self._most and len(types) > self._most:
                raise UnsupportedError(f"the recurrence has over {self._most} candidates for solutions")
            candidates += [(exponents, modulus) for exponents in types]
        for exponents, modulus in sorted(candidates, key=lambda c: (sum(map(abs, c[0])), c[1].degree())):
            kernel = prod((s.monic**e for s, e in zip(self._singularities, exponents, strict=True)), self.field.one)
            if modulus.degree() == 1:
                kernel, modulus = (kernel * self.line.constant(-modulus[0])).complete(), None
            for coordinates, _ in parametrized_solutions(
                self.line, twisted(self.coefficients, kernel), modulus=modulus
            ):
                yield Solution(kernel, coordinates, modulus)

    @cached_property
    def growths(self) -> list[tuple[int, Polynomial]]:
        """The ``d`` and the irreducible polynomials for ``z`` that are left for a quotient like ``z*n^d``."""
        edges = ((int(d), polynomial) for d, polynomial in newton_edges(self.polynomials) if d.denominator() == 1)
        return [
            (d, factor)
            for d, polynomial in edges
            for factor in self._factors(polynomial)
            if not self.excludes(factor, d)
        ]

    def excludes(self, polynomial: Polynomial, degree: int, steps: int = 1) -> bool:
        """Tell whether it is quickly seen that no solution has ``y(n + steps)/y(n)`` like ``n^degree`` times a root."""
        if self._curvature is None:
            return False
        return self._curvature.excludes(self.line.function(polynomial).numerator(), degree, steps) and self._is_linear

    @cached_property
    def _curvature(self) -> Curvature | None:
        if len(self._given) * max(c.degree(0) for c in self._given if c) < _CURVATURE_FROM:
            return None
        return Curvature([c.numerator() for c in without_denominators(self._given)])

    @cached_property
    def _is_linear(self) -> bool:
        """Whether only the classes of linear factors can occur in a solution's quotient."""
        curved = (self._singularity(*item) for item in self._classes.items() if item[0].degrees()[0] > 1)
        return all(not any(s.exponents) for s in curved)

    def is_complete(self) -> bool:
        """After the search: tell whether a larger field would give nothing more."""
        return self._unsplit is None

    def require_complete(self) -> None:
        """After the search: restart in a larger field if a solution could separate the roots of a singularity."""
        if self._unsplit is not None:
            adjoin_root(self.field, self._unsplit)

    def require_evidence(self, others: Sequence[Factored] = ()) -> None:
        """After the search: refuse constants that could hide a coincidence among the singularities or at infinity."""
        if self.field.doubtful:
            require_evidence(self.field, self._given)
            require_evidence(self.field, [self._given[0], self._given[-1], *others], roots=True)
            for slope, characteristic in newton_edges(self.polynomials):
                require_evidence(self.field, [self.line.function(characteristic)])
                if slope.denominator() == 1 and len(self._given) > 2:
                    for modulus in self._factors(characteristic):
                        conditions = map(self.line.function, self._indicial(int(slope), modulus))
                        require_evidence(
                            self.field, [self._given[0], self._given[-1], *filter(None, conditions)], roots=True
                        )

    def _indicial(self, slope: int, modulus: Polynomial) -> list[Polynomial]:
        """Return the conditions on ``s`` for a solution whose quotient behaves like ``z*n^slope*(1 + s/n)``."""
        operator = without_denominators(twisted(self.coefficients, Factored.of(self.field.ring.gen(0)) ** slope))
        return indicial([self.line.polynomial(c) for c in operator], modulus)[1]

    def _factors(self, polynomial: Polynomial) -> list[Polynomial]:
        factors = irreducible_factors(self.line.function(polynomial).rest)[1]
        return [self.line.polynomial(Factored(f)).monic() for f in factors if f.degrees()[0]]

    def _drifts(self, conditions: list[Polynomial]) -> set[Any]:
        """Return the exponents at infinity that lie in the field, modulo the integers."""
        shared = common_divisor(self.line.function(c).rest for c in conditions)
        factors = self._factors(self.line.polynomial(Factored(shared)))
        curved = [s for s in self._singularities if s.degree > 1 and len(s.exponents) > 1]
        all_in_field = all(f.degree() == 1 for f in factors) and shared.degrees()[0] == max(
            c.degree() for c in conditions
        )
        # Conjugates of prime degree have no rational relation but their trace, so a drift in the field keeps them together.
        if curved and not (all_in_field and len(curved) == 1 and is_prime(curved[0].degree)):
            self._unsplit = next(f for f in curved[0].monic.factors if f.degrees()[0])
        return {self._class(-f[0]) for f in factors if f.degree() == 1}

    def _class(self, scalar: Number) -> Any:
        form = Linear.of((), scalar if self.line.field is QQ else self.line.constant(scalar).fraction())
        return form.generic, form.shift - form.shift.floor()

    def _types(self, slope: int, drifts: set[Any]) -> Iterator[tuple[int, ...]]:
        """Yield the exponents that satisfy Fuchs's relations: they give the slope, and a drift modulo the integers."""
        reached: dict[Any, tuple[Number, _Paths]] = {(0, self._class(self.line.field(0))): (0, [])} if drifts else {}
        for place, singularity in enumerate(self._singularities):
            rest = self._singularities[place + 1 :]
            low, high = (sum(s.degree * s.exponents[end] for s in rest) for end in (0, -1))
            following: dict[Any, tuple[Number, _Paths]] = {}
            for (degree, _), (drift, paths) in reached.items():
                for exponent in singularity.exponents:
                    total, moved = degree + exponent * singularity.degree, drift + exponent * singularity.drift
                    if low <= slope - total <= high:
                        following.setdefault((total, self._class(moved)), (moved, []))[1].append((paths, exponent))
            reached = following
        for (degree, drift), (_, paths) in reached.items():
            if degree == slope and drift in drifts:
                yield from _spelled_out(paths)

    @cached_property
    def _classes(self) -> dict[Polynomial, tuple[dict[int, int], dict[int, int]]]:
        trailing, leading = (by_class(self.coefficients[end].factors, 0)[1] for end in (0, -1))
        return {key: (trailing.get(key, {}), leading.get(key, {})) for key in trailing | leading}

    @cached_property
    def _singularities(self) -> list[_Singularity]:
        found = [self._singularity(*item) for item in self._classes.items()]
        return found if all(s.exponents for s in found) else [s._replace(exponents=range(1)) for s in found]

    def _singularity(self, representative: Polynomial, places: tuple[dict[int, int], dict[int, int]]) -> _Singularity:
        if representative not in self._known:
            factor = canonical(Factored.of(representative))[0]
            polynomial, exponents = self.line.polynomial(factor), self._exponents(representative, *places)
            monic, degree = factor / self.line.constant(polynomial.leading_coefficient()), polynomial.degree()
            self._known[representative] = _Singularity(monic, degree, polynomial.monic()[degree - 1], exponents)
        return self._known[representative]

    def _exponents(self, representative: Polynomial, trailing: dict[int, int], leading: dict[int, int]) -> range:
        """Return the valuation growths that a solution can have across a class, from the matrix that crosses it."""
        most, least = sum(trailing.values()), -sum(leading.values())
        steps = range(-max(trailing | leading), 1 - min(trailing | leading))
        parametric, precision = self.field.ring.ngens() > self.field.count, most - least + 1
        if not (trailing and leading) or len(steps) > _LONGEST_TRANSITION:
            return range(least, most + 1)
        if parametric and representative.degrees()[0] == 1:
            return range(least, most + 1)
        if parametric and len(steps) <= _LONGEST_UNREDUCED:
            polynomials, prime, modulus = [c.numerator() for c in self.coefficients], representative, None
        else:
            polynomials, prime = self.polynomials, self.line.polynomial(Factored(representative))
            modulus = prime**precision
        rows = [[shifted(p, 0, step) for p in polynomials] for step in steps]
        forward = _least_valuation(rows, prime, precision, modulus)
        backward = _least_valuation([row[::-1] for row in reversed(rows)], prime, precision, modulus)
        return range(forward + least, most - backward + 1)


def _spelled_out(paths: _Paths) -> Iterator[tuple[int, ...]]:
    if not paths:
        yield ()
    for earlier, exponent in paths:
        yield from ((*choice, exponent) for choice in _spelled_out(earlier))


def _least_valuation(
    rows: list[list[Polynomial]], prime: Polynomial, precision: int, modulus: Polynomial | None
) -> int:
    """Return the least valuation, below the precision, in the product of the rows' companion matrices."""
    entries = [x for row in companion_product(rows, len(rows[0]) - 1, prime.parent().one(), modulus) for x in row]
    return precision - cancelled(entries, {prime: precision})[1].get(prime, 0)
