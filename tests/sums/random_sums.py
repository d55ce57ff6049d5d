"""
Random sums with their values by plain integer arithmetic, which shares nothing with the package.

For a long run, of these and of the families in ``random_traps.py``:

    python -m tests.sums.random_sums FIRST_SEED COUNT [FAMILY ...]
"""

import sys
from collections import Counter
from fractions import Fraction
from math import factorial as int_factorial
from math import prod
from random import Random

from sage.all import QQ, SR, ZZ, binomial, factorial, floor

import sage_hyperct as ct
from tests.helpers import Interrupt, interrupted_after
from tests.sums import random_traps
from tests.sums.plain_values import Ambiguous, Undefined, plain_binomial

n, k = SR.var("n k")
LAST_N = 12


class RandomSum:
    def __init__(self, seed):
        self.random = Random(seed)
        kinds = ["binomial"] * 6 + ["factorial", "1/factorial", "1/factorial", "1/binomial", "linear", "1/linear"]
        self.factors = [self._factor(self.random.choice(kinds)) for _ in range(self.random.choice([1, 1, 2, 2, 2, 3]))]
        self.base = Fraction(self.random.choice([1, 1, 1, -1, -1, 2, "1/2", -2, "-1/4"]))
        self.lower = self.random.choice(
            [(0, 0, 1)] * 5 + [(0, 1, 1), (0, 2, 1), (0, -1, 1), (-1, 0, 1), (1, 0, 2), (1, -2, 1)]
        )
        self.upper = self.random.choice(
            [(1, 0, 1)] * 5 + [(1, 1, 1), (1, -1, 1), (2, 0, 1), (2, 1, 1), (1, 0, 2), (1, 1, 3), (0, 3, 1)]
        )
        self.start = self.random.choice([0, 0, 0, 1, 3])

    def _form(self, along_n, along_k, offsets):
        return tuple(map(self.random.choice, (along_n, along_k, offsets)))

    def _factor(self, kind):
        while True:
            first = self._form([0, 1, 1, 1, 2, -1], [0, 0, 1, 1, -1, 2, -2], [0, 0, 0, 1, 2, -1, 3])
            second = self._form([0, 0, 0, 1], [1, 1, 1, -1, 2, 0], [0, 0, 0, 1, -1])
            slopes = (first[:2], second[:2], (first[0] - second[0], first[1] - second[1]))
            if all(map(any, slopes)):
                return kind, first, second

    def term(self):
        result = SR(QQ(str(self.base))) ** k
        for kind, first, second in self.factors:
            a, b = (p * n + q * k + r for p, q, r in (first, second))
            value = binomial(a, b) if "binomial" in kind else factorial(a) if "factorial" in kind else a
            result = result / value if kind.startswith("1/") else result * value
        return result

    def span(self):
        return (k, *(p * n + q if d == 1 else floor((p * n + q) / d) for p, q, d in (self.lower, self.upper)))

    def summand(self, at_n, at_k):
        values, zero, pole = [self.base**at_k], False, False
        for kind, first, second in self.factors:
            a, b = (p * at_n + q * at_k + r for p, q, r in (first, second))
            if "factorial" in kind:
                value = int_factorial(a) if a >= 0 else None
            else:
                value = plain_binomial(a, b) if "binomial" in kind else a
            infinite, vanishes = (value == 0, value is None) if kind.startswith("1/") else (value is None, value == 0)
            pole, zero = pole or infinite, zero or vanishes
            if value:
                values.append(Fraction(1, value) if kind.startswith("1/") else value)
        if pole:
            raise Ambiguous if zero else Undefined
        return 0 if zero else prod(values)

    def value(self, at_n):
        first, last = ((p * at_n + q) // d for p, q, d in (self.lower, self.upper))
        return QQ(str(sum(self.summand(at_n, at_k) for at_k in range(first, last + 1))))


def is_close(expression, value):
    return abs((SR(expression) - value).n(600)) < (1 + abs(value)) / ZZ(2) ** 300


def check(seed):
    """Compare the recurrence and the closed form of one sum with direct summation; return what kind of case it was."""
    case = RandomSum(seed)
    term, span, start = case.term(), case.span(), case.start
    try:
        values = {i: case.value(i) for i in range(start, LAST_N + 1)}
    except Ambiguous:
        return "zero meets pole, skipped"
    except Undefined:
        values = None
    try:
        recurrence = ct.sum_recurrence(term, n, span, start=start)
    except ct.UndefinedSumError:
        assert values is None, f"{term} over {span} is defined"
        return "undefined"
    assert values is not None, f"{term} over {span} has a pole"
    assert recurrence.terms(len(values)) == list(values.values()), (term, span)
    assert recurrence.terms(31 - start)[-1] == case.value(30), (term, span)
    for i in range(recurrence.valid_from, LAST_N + 1 - recurrence.operator.degree()):
        left = sum(c(i) * values[i + s] for s, c in enumerate(recurrence.operator.list()))
        assert recurrence.rhs.subs({n: i}).pyobject() == left, (term, span, i)
    try:
        answer = ct.definite_sum(term, span, n=n, start=start)
    except ct.NoClosedFormError:
        return "recurrence only"
    except ct.UnsupportedError:
        return "recurrence, closed form undecided"
    for i, value in {**values, 29: case.value(29), 30: case.value(30)}.items():
        assert is_close(answer.subs({n: i}), value), (term, span, answer, i)
    return "closed form"


FAMILIES = {"binomials": check}
FAMILIES |= {
    name: getattr(random_traps, name) for name in ("series", "degenerate_poles", "disguised_constants", "right_sides")
}


def outcome_of(family, seed):
    try:
        return FAMILIES[family](seed)
    except ct.UnsupportedError:
        return "undecided"


def main(first, count, families, seconds=30):
    """Print each seed that fails or is slow, and a tally for each family; return the number of failures."""
    failures = 0
    for family in families or FAMILIES:
        tally = Counter()
        for seed in range(first, first + count):
            try:
                with interrupted_after(seconds):
                    outcome = outcome_of(family, seed)
            except Interrupt:
                print(outcome := f"OVER {seconds} s", family, seed, flush=True)
            except Exception as error:
                print(outcome := f"FAILED {type(error).__name__}", family, seed, str(error)[:300], flush=True)
                failures += 1
            tally[outcome] += 1
        print(family, dict(tally), flush=True)
    return failures


if __name__ == "__main__":
    sys.exit(bool(main(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3:])))
