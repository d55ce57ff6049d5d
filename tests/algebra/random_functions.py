from sage.all import QQ, QuadraticField, prod

from sage_hyperct.algebra.factored import Factored

RINGS = [QQ["x,y,z"], QuadraticField(5)["x,y,z"]]


def random_polynomial(random, ring, degree):
    generators = [1, ring.base_ring().gen(), *ring.gens()]
    terms = (random.randint(1, 4) * prod(random.choices(generators, k=degree)) for _ in range(4))
    return ring(sum(terms)) + ring.gen(0) ** degree


def random_function(random, ring):
    parts = [Factored.of(random_polynomial(random, ring, random.randint(1, 2))) for _ in range(4)]
    return parts[0] * parts[1] / (parts[2] ** 2 * parts[3] * parts[3].shift(0, 2))
