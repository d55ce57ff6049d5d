"""Definite sums: their recurrences, closed forms and proofs. Each folder says what it does; ``definite`` comes last."""

from .definite.held_sums import evaluate_sums
from .definite.hypergeometric_solutions import hypergeometric_solutions
from .definite.interface import definite_sum, prove_identity, sum_recurrence
from .definite.proofs import Proof
from .definite.recurrence import Recurrence

__all__ = [
    "Proof",
    "Recurrence",
    "definite_sum",
    "evaluate_sums",
    "hypergeometric_solutions",
    "prove_identity",
    "sum_recurrence",
]
