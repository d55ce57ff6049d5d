from random import Random

import pytest
from sage.all import QQ, prod

from sage_hyperct.algebra import integer_linear_decomposition, shift_equivalence
from sage_hyperct.algebra.factored import Factored
from sage_hyperct.algebra.shift_classes import rational_normal_form
from tests.algebra.random_functions import RINGS, random_polynomial


def test_normal_form_cancels_shifts():
    x, y, _ = RINGS[0].gens()
    quotient = Factored.of((x * y + 3 * y + 1) * (x + 1) ** 2) / Factored.of((x * y + 1) * (x + 4))
    kernel, shell = rational_normal_form(quotient, 0)
    assert kernel.fraction() == x + 1
    assert (kernel * shell.shift(0) / shell).key() == quotient.key()


@pytest.mark.parametrize("ring", RINGS, ids=["QQ", "sqrt5"])
@pytest.mark.parametrize("seed", range(8))
def test_shift_equivalence_finds_a_planted_shift(ring, seed):
    random = Random(seed)
    x, y, z = ring.gens()
    p = random_polynomial(random, ring, 3)(
        *random.choice([(x, y, z), (x + y, 2 * z - x, 1), (x + 2 * y + 3 * z, 1, 1)])
    )
    q = p(*(g + random.randint(-9, 9) for g in ring.gens()))
    steps = shift_equivalence(p, q, (x, y, z))
    assert p(*(g + s for g, s in zip(ring.gens(), steps, strict=True))) == q
    assert shift_equivalence(p, q + QQ((1, 1009)), (x, y, z)) is None


def test_integer_linear_decomposition_multiplies_back():
    x, y, z = RINGS[0].gens()
    p = (x - 3) * ((2 * x + 3 * y) ** 3 + z) * (x * z + y) * (y + 1) ** 2 * z
    rest, parts = integer_linear_decomposition(p, x, y)
    assert rest == (x * z + y) * z
    assert rest * prod(q(alpha * x + beta * y) for (alpha, beta), q in parts.items()) == p
