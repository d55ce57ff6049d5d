"""Linear changes of variables in multivariate polynomials."""

from __future__ import annotations

from collections.abc import Sequence

from sage.misc.misc_c import balanced_sum
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.rational_field import QQ

from .polynomials import LONG, Number, Polynomial, shifted


def affine_form(polynomial: Polynomial) -> tuple[Number, Number] | None:
    """Return ``(a, b)`` if the polynomial is ``a*x + b`` in the first generator, with ``a`` nonzero and ``b`` rational."""
    x = polynomial.parent().gen(0)
    slope, offset = polynomial.monomial_coefficient(x), polynomial.constant_coefficient()
    return (slope, offset) if slope and offset in QQ and polynomial == slope * x + offset else None


def rescaled(polynomial: Polynomial, slope: Number, offset: Number) -> Polynomial:
    """Replace the first generator ``x`` of a multivariate ring by ``slope*x + offset``."""
    polynomial = shifted(polynomial, 0, offset)
    if slope == 1:
        return polynomial
    return polynomial.parent()({powers: c * slope ** powers[0] for powers, c in polynomial.dict().items()})


def _moves(images: Sequence[Polynomial]) -> list[tuple[int, Number]] | None:
    """If the images are distinct generators plus rationals, return the number of each and the rational."""
    ring = images[0].parent()
    if not all(isinstance(image, MPolynomial) and image.parent() is ring for image in images):
        return None
    steps, gens = [image.constant_coefficient() for image in images], ring.gens()
    bare = [image - step for image, step in zip(images, steps, strict=True)]
    if len(set(bare)) < len(bare) or any(x not in gens for x in bare) or any(step not in QQ for step in steps):
        return None
    return [(gens.index(x), QQ(step)) for x, step in zip(bare, steps, strict=True)]


def substituted(polynomial: Polynomial, images: Sequence[Polynomial]) -> Polynomial:
    """Replace all generators. Singular expands each term apart, so a long polynomial goes to a line by Horner's rule."""
    ring, is_long = polynomial.parent(), polynomial.number_of_terms() > LONG
    if is_long and len(images) > 1 and (moves := _moves(images)) is not None:
        places, steps = zip(*moves, strict=True)
        moved = translated(polynomial, steps)
        sources = [places.index(i) if i in places else -1 for i in range(images[0].parent().ngens())]
        if sources == list(range(len(images))) and images[0].parent() is ring:
            return moved
        padded = (((*powers, 0), c) for powers, c in moved.dict().items())
        return images[0].parent()({tuple(powers[i] for i in sources): c for powers, c in padded})
    on_a_line = is_long and images[0].parent() is ring and len(images) > 1 and tuple(images[2:]) == ring.gens()[2:]
    if not on_a_line or (affine := affine_form(images[0])) is None:
        return images[0].parent()(polynomial(*images))
    (slope, offset), (x, y, *others) = affine, ring.gens()
    result, line = ring.zero(), images[1]((x - offset) * ~slope, y, *others)
    for power in range(polynomial.degree(y), -1, -1):
        result = result * line + polynomial.coefficient({y: power})
    return rescaled(result, slope, offset)


def translated(polynomial: Polynomial, steps: Sequence[Number]) -> Polynomial:
    """Add ``steps`` to the first generators."""
    for index, step in enumerate(steps):
        polynomial = shifted(polynomial, index, step)
    return polynomial


def sheared(polynomial: Polynomial, slopes: Sequence[Number]) -> Polynomial:
    """Add ``slopes[i]`` times the first generator to generator ``i + 1``, by Taylor's formula."""
    first, *others = polynomial.parent().gens()
    terms = [polynomial]
    while any(slopes) and terms[-1]:
        derivative = sum(terms[-1]._derivative(x) * slope for x, slope in zip(others, slopes, strict=False))
        terms.append(derivative * (first * QQ((1, len(terms)))))
    return balanced_sum(terms)
