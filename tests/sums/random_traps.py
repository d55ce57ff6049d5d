"""Random inputs that are aimed at the reasoning. Each check returns what kind of case it was, or fails."""

from fractions import Fraction
from random import Random

import sage.all as sage
from sage.all import QQ, SR, I, binomial, ceil, cos, exp, factorial, floor, gamma, kronecker_delta, oo, pi, sin, sqrt

import sage_hyperct as ct
from tests.helpers import a, k, n
from tests.sums.plain_values import Ambiguous, Undefined, agree, compiled, from_sage, inexact

HALF, THIRD = QQ((1, 2)), QQ((1, 3))
PARAMETER = Fraction(5, 7)


def value(expression, **values):
    return compiled(SR(expression))({"a": PARAMETER, **values})


def sages(answer, at):
    return from_sage(SR(answer).subs({n: at, a: QQ(str(PARAMETER))}))


def compare(term, span, values):
    """Check the recurrence and the closed form against ``values``, which is ``None`` for a sum that has none."""
    try:
        recurrence = ct.sum_recurrence(term, n, span)
    except ct.UndefinedSumError:
        assert values is None, f"{term} over {span} is defined"
        return "undefined"
    assert values is not None, f"{term} over {span} has no value"
    for at, (found, wanted) in enumerate(zip(recurrence.terms(len(values)), values, strict=True)):
        assert agree(wanted, sages(found, at)), (term, span, at)
    try:
        answer = ct.definite_sum(term, span, n=n)
    except ct.NoClosedFormError:
        return "recurrence only"
    for at, wanted in enumerate(values):
        assert agree(wanted, sages(answer, at)), (term, span, answer, at)
    return "closed form"


def series(seed):
    """The terms fall or grow geometrically, so a few hundred of them decide."""
    random = Random(seed)
    shift, other = random.randint(0, 2), random.randint(-2, 3)
    balanced = [binomial(n + k + other, k), binomial(k + other, n), binomial(2 * k + shift, k) / 4**k, k + other]
    balanced += [
        1 / (k + other),
        1 / (k + n + shift),
        1 / (2 * k + 1),
        n - k,
        binomial(HALF, k),
        4**k / binomial(2 * k, k),
    ]
    factors = random.sample(balanced, random.choice([1, 2, 2])) + [1 / factorial(k + other)] * (random.random() < 0.25)
    term = SR(random.choice([HALF, -HALF, THIRD, -QQ((1, 4)), QQ((1, 5)), 3])) ** k * SR.one().mul(*factors)
    first, summand, values = random.choice([0, 0, 1, 3]), compiled(term), []
    try:
        for at in range(5):
            terms = [inexact(summand({"n": at, "k": i})) for i in range(first, 200)]
            if abs(terms[-1]) > 1e-30:
                raise Undefined
            values.append(sum(terms))
    except Undefined:
        values = None
    return compare(term, (k, first, oo), values)


def degenerate_poles(seed):
    """A difference of a rational function, whose degree in ``k`` drops at some ``n``."""
    random = Random(seed)

    def line():
        slope = random.choice([n - random.randint(0, 5), (n - 2) * (n - 4), n * (n - 3), 2 * n - 6, n + 1])
        return slope**2 * k if random.random() < 0.3 else slope * k

    bottom = line() + random.choice([pi, a, sqrt(2), THIRD, 1, 7])
    top = SR(random.choice([1, n - 3, n + 1, k, line() + 1]))
    antidifference = top / bottom
    term, function = (antidifference - antidifference.subs({k: k + 1})), compiled(antidifference)
    if random.random() < 0.5:
        term = (
            (top * bottom.subs({k: k + 1}) - top.subs({k: k + 1}) * bottom).expand() / bottom / bottom.subs({k: k + 1})
        )
    values = []
    try:
        for at in range(8):
            for i in range(12):
                value(term, n=at, k=i)
            start, far = (inexact(function({"n": at, "k": i, "a": PARAMETER})) for i in (0, 10**45))
            if abs(far) > 1e20:
                raise Undefined
            values.append(start - far)
    except Undefined:
        values = None
    return compare(term, (k, 0, oo), values)


def equal_pair(random):
    """Return two spellings of one constant, which is not zero."""
    t, u = random.sample([SR(1), SR(THIRD), a, 2 * a, pi / 5, pi / 7, sqrt(2), a + 1, pi * a, sage.log(3)], 2)
    p, q = (QQ((1, d)) for d in random.sample(range(2, 9), 2))
    return random.choice(
        [
            (sin(2 * t), 2 * sin(t) * cos(t)),
            (cos(t + u) + cos(t - u), 2 * cos(t) * cos(u)),
            (1 + sage.tan(t) ** 2, sage.sec(t) ** 2),
            (sage.cosh(t) + sage.sinh(t), exp(t)),
            (sage.tanh(t), 1 - 2 / (exp(2 * t) + 1)),
            (exp(2 * I * t), (cos(t) + I * sin(t)) ** 2),
            (SR(4) ** t - 1, (2**t - 1) * (2**t + 1)),
            (SR(-1) ** (a * p), cos(pi * a * p) + I * sin(pi * a * p)),
            (sage.arctan(p) + sage.arctan(q), sage.arctan((p + q) / (1 - p * q))),
            (2 * sage.arctanh(p), sage.log((1 + p) / (1 - p))),
            (sage.arcsinh(p), sage.log(p + sqrt(p**2 + 1))),
            (sqrt(2 + 1 / p + 2 * sqrt(1 + 1 / p)), 1 + sqrt(1 + 1 / p)),
            (gamma(p) * gamma(1 - p), pi / sin(pi * p)),
            (sage.erf(t) + sage.erfc(t) + 1, SR(2)),
        ]
    )


def disguised_constants(seed):
    """Two constants are equal or a hair apart; every verdict has to follow from that."""
    random = Random(seed)
    (first, second), equal = equal_pair(random), random.random() < 0.6
    second += 0 if equal else QQ((1, 10**12))
    assert agree(value(first), value(second)) == equal
    question = random.randrange(5)
    if question == 0:
        term = binomial(n, k) * first**k
        verdict = bool(ct.prove_identity(term, (1 + second) ** n, n, (k, 0, n)))
    elif question == 1:
        verdict = bool(ct.prove_identity(first * binomial(n, k) ** 2, second * binomial(2 * n, n), n, (k, 0, n)))
    elif question == 2:
        verdict = ct.is_summable(
            random.choice([first / (k + 1) - second / k, 1 / (k + first + 2) - 1 / (k + second)]), k
        )
    elif question == 3:
        verdict = ct.telescoper(binomial(n, k) ** 2 * (first / second) ** k, n, k).degree() == 1
    else:
        term = binomial(n, k) ** 3 * (first - second) + first**k * k
        values = [sum(inexact(value(term, n=at, k=i)) for i in range(at + 1)) for at in range(4)]
        verdict = compare(term, (k, 0, n), values) == "closed form"
    assert verdict == equal, (first, second, question)
    return "equal" if equal else "different"


def right_sides(seed):
    """The right side of the binomial theorem gets a term that is often zero, and often has a late pole."""
    random = Random(seed)

    def argument():
        d = random.choice([2, 2, 3])
        forms = [n, n, floor(n / d), d * floor(n / d), n - d * floor(n / d), ceil(n / 2), 2 * n]
        return random.choice(forms) - random.choice([0, 0, 1, 2, random.randint(-2, 25)])

    def factor():
        x, y = argument(), argument()
        choices = [
            kronecker_delta(x, 0),
            kronecker_delta(x, y),
            1 / x,
            x,
            binomial(x, y),
            1 + (-1) ** n,
            1 / factorial(x),
        ]
        return random.choice([*choices, factorial(x), 1 / (x + kronecker_delta(x, 0)), 2**x, binomial(x, y) - 1])

    zeros = [
        floor(n / 2) + ceil(n / 2) - n,
        (1 + (-1) ** n) * (n - 2 * floor(n / 2)),
        kronecker_delta(n, 30),
        binomial(n, 20),
    ]
    extra = (
        random.choice([*zeros, 1, 1]) * factor() * factor() + random.choice([0, 0, 1]) * random.choice(zeros) * factor()
    )
    function, poles, differences = compiled(SR(extra)), [], []
    for at in range(200):
        try:
            differences += [at] * bool(function({"n": at}))
        except Ambiguous:
            return "zero meets pole, skipped"
        except Undefined:
            poles.append(at)
    try:
        proof = ct.prove_identity(binomial(n, k), 2**n + extra, n, (k, 0, n))
    except ct.UndefinedSumError:
        assert poles, f"{extra} is defined"
        return "undefined"
    assert proof.counterexample == min(poles + differences, default=None) not in poles, (extra, proof.counterexample)
    return "proved" if proof else "refuted"
