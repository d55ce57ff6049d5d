"""Ranges and boundary terms, recurrences, hypergeometric solutions, closed forms, proofs."""

from .interface import definite_sum, prove_identity, sum_recurrence
from .proofs import Proof
from .recurrences import Recurrence
from .solutions import hypergeometric_solutions

__all__ = ["Proof", "Recurrence", "definite_sum", "hypergeometric_solutions", "prove_identity", "sum_recurrence"]
