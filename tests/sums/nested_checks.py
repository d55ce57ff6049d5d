"""Compare the three functions on a nested sum with the oracle, on a whole grid."""

from fractions import Fraction

from sage.all import QQ, SR, ZZ, binomial

import sage_hyperct as ct
from tests.helpers import n, typed
from tests.sums.nested_oracle import added, grid, is_close, substituted


class Nested:
    """A sum as text: its term, ranges such as ``"k 0 n; j 0 k"``, the letters of its integers, and assumptions."""

    def __init__(self, term, ranges, integers="n", *assuming):
        self.text, self.names, self.assuming = (term, ranges), integers, assuming
        self.term, self.ranges = typed(term), [tuple(map(typed, part.split())) for part in ranges.split(";")]
        self.options = {"integers": list(map(SR.var, integers[1:])), "assuming": list(map(typed, assuming))}
        self.size = {1: 11, 2: 8, 3: 5, 4: 4}[len(integers)]

    def __repr__(self):
        return f"Nested{(*self.text, self.names, *self.assuming)}"

    def points(self):
        return list(grid(self.names, self.size, self.assuming))

    def value(self, point):
        return added(*self.text, **point)

    def closed_form(self):
        answer = ct.definite_sum(self.term, *self.ranges, n=n, **self.options)
        for point in self.points():
            assert is_close(substituted(answer, **point), self.value(point)), (answer, point)
        return answer

    def recurrence(self):
        return self.checked(ct.sum_recurrence(self.term, n, *self.ranges, **self.options))

    def checked(self, recurrence):
        coefficients, points = [typed(str(c)) for c in recurrence.operator.list()], self.points()
        assert all(x.denominator() == 1 for c in recurrence.operator.list() for x in c.numerator().coefficients())
        terms = recurrence.terms(4 if len(self.names) > 1 else self.size)
        for point in points:
            if point["n"] < len(terms):
                assert is_close(substituted(terms[point["n"]], **point), self.value(point)), point
            window = [point | {"n": point["n"] + i} for i in range(len(coefficients))]
            allowed = all(added(relation, "", **p) for relation in self.assuming for p in window)
            if point["n"] >= recurrence.valid_from and allowed:
                values = (QQ(self.value(p).as_integer_ratio()) for p in window)
                gap = sum(c * value for c, value in zip(coefficients, values, strict=True)) - recurrence.rhs
                assert is_close(substituted(gap, **point), Fraction()), point
        return recurrence

    def proof(self, right):
        return ct.prove_identity(
            self.term, typed(right) if isinstance(right, str) else right, n, *self.ranges, **self.options
        )

    def proved(self, right, late=6):
        """The identity is proved, and with a term that is zero before ``n = late`` it fails there first."""
        right = typed(right) if isinstance(right, str) else right
        proof, false = self.proof(right), self.proof(right + binomial(n, ZZ(late)))
        assert proof and not false
        where = false.counterexample if len(self.names) > 1 else {n: false.counterexample}
        failing = (p for p in grid(self.names, late + 3, self.assuming) if p["n"] >= late)
        assert sum(where.values()) == min(sum(point.values()) for point in failing) and where[n] >= late
        return proof
