"""Ranges and boundary terms, recurrences, hypergeometric solutions, closed forms, proofs."""

from .definite.hypergeometric_solutions import hypergeometric_solutions
from .definite.interface import definite_sum, prove_identity, sum_recurrence
from .definite.proofs import Proof
from .definite.recurrence import Recurrence

__all__ = ["Proof", "Recurrence", "definite_sum", "hypergeometric_solutions", "prove_identity", "sum_recurrence"]
