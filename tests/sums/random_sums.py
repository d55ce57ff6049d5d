"""
Random sums with their values by plain integer arithmetic, which shares nothing with the package.

For a long run: python -m tests.sums.random_sums FIRST_SEED COUNT
"""

import sys
from collections import Counter
from fractions import Fraction
from math import comb, prod
from math import factorial as int_factorial
from random import Random

from sage.all import QQ, SR, ZZ, binomial, factorial, floor

import sage_hyperct as ct
from tests.helpers import Interrupt, interrupted_after

n, k = SR.var("n k")
LAST_N = 12


class Undefined(Exception):
    pass


class Ambiguous(Exception):
    """A zero meets a pole, where the convention needs a limit that this oracle does not take."""


def plain_binomial(a, b):
    return 0 if b < 0 else comb(a, b) if a >= 0 else (-1) ** b * comb(b - a - 1, b)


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


def main(first, count, seconds=60):
    tally = Counter()
    for seed in range(first, first + count):
        try:
            with interrupted_after(seconds):
                outcome = check(seed)
        except Interrupt:
            outcome = f"OVER {seconds} s"
        except Exception as error:
            outcome = f"FAILED {type(error).__name__}"
            print(str(error)[:300])
        tally[outcome] += 1
        if outcome.split()[0].isupper() or "undecided" in outcome:
            print(outcome, seed, RandomSum(seed).term(), RandomSum(seed).span(), flush=True)
    print(dict(tally))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
