"""Substitution in long polynomials, against Singular's."""

import pytest
from sage.all import QQ, PolynomialRing

from sage_hyperct.algebra.substitutions import substituted

x, y, z = PolynomialRing(QQ, "x,y,z").gens()
u, v = PolynomialRing(QQ, "u,v").gens()


@pytest.mark.parametrize(
    "images", [(x, y, z), (y, x, x), (x, 2 * x - y + 1, z), (2 * x + 1, x - 3, z), (v, u + v, 0 * u), (u + 1, v / 2, u)]
)
def test_long_polynomials(images):
    for polynomial in ((x + 2 * y - z + 3) ** 12 * (x * y + 1), (x / 2 - 3) ** 25):
        assert substituted(polynomial, images) == polynomial(*images)
