"""Sage's own univariate ring over a fraction field: slower than a tower, but with all of Sage's linear algebra."""

from __future__ import annotations

from collections.abc import Iterable

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from .factored import Factored
from .ore import cleared
from .polynomials import Number, Polynomial
from .tower import tower_for


class Line:
    """The ring ``F[k]`` over Sage's field of the other generators in use."""

    def __init__(self, functions: Iterable[Factored], index: int, always: Iterable[int] = ()) -> None:
        self._tower, self.index = tower_for(functions, index, always), index
        self.field = self._tower.scalars.fraction_field()
        self.ring = PolynomialRing(self.field, self._tower.ring.variable_name())

    def polynomial(self, function: Factored) -> Polynomial:
        """Convert a function whose denominator is free of ``k``."""
        return self.ring(self._tower.lift(function.numerator())) / self._tower.lift(function.denominator())[0]

    def function(self, polynomial: Polynomial) -> Factored:
        """Convert back."""
        if not self._tower.others:
            return Factored(self._tower.flatten(polynomial))
        common, *coefficients = cleared([self.field.one(), *polynomial])
        return Factored(self._tower.flatten(self._tower.ring(coefficients))) / Factored(self._tower.flatten(common))

    def scalar(self, function: Factored) -> Number:
        """Convert a function that is free of ``k``."""
        return self.polynomial(function)[0]

    def constant(self, scalar: Number) -> Factored:
        """Convert an element of ``F`` back."""
        return self.function(self.ring(scalar))
