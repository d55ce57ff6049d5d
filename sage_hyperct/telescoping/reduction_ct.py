"""ReductionCT (Chen, Huang, Kauers, Li, section 6)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from random import Random
from typing import Any, NamedTuple

from sage.rings.rational_field import QQ

from ..algebra.polynomials import Polynomial
from ..relations.dependence import Strategy, first_dependence
from ..relations.exact import exact_relation, probable_order
from ..relations.vectors import Vector
from ..terms.term import Term
from .remainders import Remainders, common_tower, joint_orbit, refuse_obstruction
from .shifted_terms import Frame
from .unexpanded_certificates import Chained, Direct, Witness


class Telescoped(NamedTuple):
    """A telescoper's coefficients, and for a single recorded term one witness for each summation variable."""

    coefficients: list[Polynomial]
    witnesses: tuple[Witness, ...] = ()


def reduction_ct(terms: Sequence[Term], strategy: Strategy, record: bool = False) -> Telescoped:
    """Return the minimal common telescoper of terms in ``(n, k)``. Certificates are kept only with ``record``."""
    strategy.progress.stage("reducing the term")
    tower = common_tower(terms)
    summands = [Remainders(term, tower, record) for term in terms]  # step 1
    for summand in summands:
        refuse_obstruction(summand.term.field, summand.obstruction())  # steps 2 and 3
        summand.check_slopes()
    if len(tower.others) > 1:
        return _with_parameters(summands, strategy, record)
    log: list[Any] = []
    orbit = joint_orbit(summands, log)  # steps 4.1 to 4.4
    strategy.progress.stage("reducing its shifts")
    dependence = first_dependence(orbit, strategy)  # step 4.5
    return Telescoped(dependence.coefficients, (Chained(summands[0], dependence, log),) if record else ())


def _with_parameters(summands: Sequence[Remainders], strategy: Strategy, record: bool) -> Telescoped:
    """Reduce the shifts of the term itself (Remark 6.5), in the frame of each order that is tried."""
    ring, order = summands[0].tower.scalars, 1
    strategy.require_exact(ring)
    while True:
        strategy.progress.stage(f"reducing its shifts up to order {order}")
        frames = [Frame(summand, order) for summand in summands]
        reduced = [[frame.reduce(i, record) for frame in frames] for i in range(order + 1)]
        vectors = (Vector.stacked({label: vector for label, (vector, _) in enumerate(row)}) for row in reduced)
        if (coefficients := exact_relation(ring, vectors, strategy.progress)) is not None:
            pieces = [row[0][1] for row in reduced]
            return Telescoped(coefficients, (Direct(summands[0], coefficients, pieces, frames[0]),) if record else ())
        order = max(order + 1, _specialized_order([s.term for s in summands])) if order == 2 else order + 1


def _specialized_order(terms: Sequence[Term]) -> int:
    """Guess the order from random values of the parameters. A wrong guess costs time and nothing else."""
    ring, random = terms[0].field.ring, Random(0)
    images = [*ring.gens()[:2], *(QQ((random.randint(100, 999), random.randint(1000, 9999))) for _ in ring.gens()[2:])]
    try:
        special = [
            replace(
                t, rational=t.rational.substitute(images), quotients=tuple(q.substitute(images) for q in t.quotients)
            )
            for t in terms
        ]
        summands = [Remainders(term, common_tower(special)) for term in special]
    except ZeroDivisionError:
        return 0
    if any(not summand.kernel or summand.obstruction() is not None for summand in summands):
        return 0
    orbit = joint_orbit(summands, [])
    return probable_order(orbit.ring, orbit.vectors())
