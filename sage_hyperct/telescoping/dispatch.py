"""Read a telescoping problem and hand it to the algorithm that was asked for."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..relations.dependence import Strategy
from ..terms.inputs import choice
from ..terms.term import Term, read_rational, read_term, read_terms
from .reduction_ct import Telescoped, reduction_ct
from .trivariate import trivariate_ct
from .zeilberger import zeilberger


def read_problem(source: Any, variables: Sequence[Any], single: bool = False) -> list[Term]:
    """Return the dissimilar terms of the input; with ``single``, or with three variables, there must be one."""
    if len(variables) == 3:
        return [read_rational(source, variables)]
    return [read_term(source, variables)] if single else read_terms(source, variables)


def solve(terms: Sequence[Term], algorithm: str, strategy: Strategy, record: bool) -> Telescoped:
    """Return the minimal telescoper."""
    if terms[0].field.count == 3:
        lclm = choice(algorithm, ("reduction", "lclm"), " for two summation variables") == "lclm"
        return trivariate_ct(terms[0], strategy, lclm, record)
    if choice(algorithm, ("reduction", "zeilberger"), " for one summation variable") == "zeilberger":
        return zeilberger(terms, strategy, record)
    return reduction_ct(terms, strategy, record)
