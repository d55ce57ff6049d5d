"""Choose between exact elimination and the modular method."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import NamedTuple

from sage.rings.polynomial.polynomial_element import Polynomial as Univariate
from sage.rings.rational_field import QQ

from ..algebra.polynomials import Polynomial, Ring, irreducible_factors, total_degree
from ..errors import InputError
from ..progress import SILENT, Progress
from .exact import exact_relation
from .vectors import Orbit, ShiftMatrix, Vector

# The two methods break even near this value of dimension^2 * (degree of the start + dimension * degree of the matrix).
_EXACT_UP_TO = 5000


@dataclass(frozen=True)
class Strategy:
    """How to find a dependence; ``method`` is ``"auto"``, ``"exact"`` or ``"modular"``."""

    method: str = "auto"
    proof: bool = True
    executor: Executor | None = None
    progress: Progress = SILENT

    def __post_init__(self) -> None:
        if self.method not in ("auto", "exact", "modular"):
            raise InputError(f"unknown method {self.method!r}; choose 'auto', 'exact' or 'modular'")
        if self.executor is not None and not hasattr(self.executor, "submit"):
            raise InputError(f"{self.executor!r} is not a concurrent.futures.Executor")

    def require_exact(self, ring: Ring) -> None:
        """Refuse the modular method where it does not apply."""
        if self.method == "modular" and not is_rational_line(ring):
            raise InputError("the modular method needs a term without parameters and algebraic constants")


DEFAULT = Strategy()


def is_rational_line(ring: Ring) -> bool:
    """Tell whether the ring is ``QQ[n]``."""
    return isinstance(ring.one(), Univariate) and ring.base_ring() is QQ


def endless_relation(ring: Ring, vectors: Iterator[Vector], progress: Progress = SILENT) -> list[Polynomial]:
    """Return the exact relation in an infinite sequence that spans a space of finite dimension."""
    coefficients = exact_relation(ring, vectors, progress)
    assert coefficients is not None
    return coefficients


class Dependence(NamedTuple):
    """
    The ``coefficients`` of the first relation, and the orbit as ``v[0] = start``, ``v[i + 1] = matrix v[i](n + 1)``.

    Column number ``j`` of the matrix stands for call number ``j`` of the orbit's ``advance``.
    """

    coefficients: list[Polynomial]
    start: Vector
    matrix: ShiftMatrix


def first_dependence(orbit: Orbit, strategy: Strategy) -> Dependence:
    """Return the shortest relation among the vectors of the orbit."""
    ring = orbit.ring
    if not is_rational_line(ring) or not orbit.start.entries:
        strategy.require_exact(ring)
        coefficients = endless_relation(ring, orbit.vectors(), strategy.progress)
        units = [Vector({i: ring.one()}, {}) for i in range(len(coefficients))]
        return Dependence(coefficients, units[0], ShiftMatrix(ring, dict(enumerate(units[1:]))))
    matrix = ShiftMatrix.of(orbit)
    strategy.progress.stage(f"the remainders span at most {len(matrix.columns)} dimensions")
    if strategy.method == "exact" or (strategy.method == "auto" and _size(orbit.start, matrix) <= _EXACT_UP_TO):
        coefficients = endless_relation(ring, Orbit(ring, orbit.start, matrix.advance).vectors(), strategy.progress)
    else:
        from .modular.search import modular_relation  # NumPy takes a while to load

        coefficients = modular_relation(orbit.start, matrix, strategy.proof, strategy.executor, strategy.progress)
    return Dependence(coefficients, orbit.start, matrix)


def _size(start: Vector, matrix: ShiftMatrix) -> int:
    def degree(vector: Vector) -> int:
        return max(map(total_degree, vector.entries.values()), default=0)

    dimension = len(matrix.columns)
    return dimension**2 * (degree(start) + sum(map(degree, matrix.columns.values())))


def companion(coefficients: Sequence[Polynomial], label: int = 0) -> dict[object, Vector]:
    """Return the columns of the shift on the remainders modulo an operator, with keys ``(label, power)``."""
    *lower, lead = coefficients
    unit, factors = irreducible_factors(lead)
    columns: dict[object, Vector] = {
        (label, i): Vector({(label, i + 1): lead.parent().one()}, {}) for i in range(len(lower))
    }
    if lower:
        columns[label, len(lower) - 1] = Vector({(label, i): -c * ~unit for i, c in enumerate(lower) if c}, factors)
    return columns


def least_common_left_multiple(operators: Sequence[Sequence[Polynomial]], strategy: Strategy) -> list[Polynomial]:
    """Return the coefficients of the LCLM of operators given by polynomial coefficients over one ring."""
    ring = operators[0][-1].parent()
    columns = {
        key: column for label, operator in enumerate(operators) for key, column in companion(operator, label).items()
    }
    start = Vector({(label, 0): ring.one() for label, operator in enumerate(operators) if len(operator) > 1}, {})
    return first_dependence(Orbit(ring, start, ShiftMatrix(ring, columns).advance), strategy).coefficients
