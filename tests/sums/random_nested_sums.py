"""
Seeded random sums with several integers, several ranges, harmonic numbers or steps, against direct summation.

    python -m tests.sums.random_nested_sums FIRST_SEED COUNT [FAMILY ...]
"""

import re
import resource
import signal
import sys
from collections import Counter
from multiprocessing import get_context
from random import Random

from sage.all import SR

import sage_hyperct as ct
from tests.helpers import typed
from tests.sums.nested_checks import Nested
from tests.sums.nested_oracle import added

SECONDS = 10  # of processor time for one sum of a long run


def linear(random, names, sure=""):
    """A short form in some letters; it has the letter ``sure``."""
    chosen = {*random.sample(names, random.choice([1, 1, 2][: len(names) + 1])), *sure}
    terms = [f"{random.choice([1, 1, 1, 1, -1, 2])}*{name}" for name in sorted(chosen)]
    return f"({'+'.join(terms)}+{random.choice([0, 0, 0, 0, 1, 1, -1, 2, -2])})"


def hypergeometric(random, names, summed, binomials):
    factors = []
    while len(factors) < binomials:
        top, bottom = linear(random, names), linear(random, names, random.choice(summed) * (random.random() < 0.7))
        if not (typed(top) - typed(bottom)).is_numeric():  # Sage would rewrite it, and change its values
            factors.append(f"binomial({top},{bottom})")
    k = random.choice(summed)
    extras = ["1", "1", f"(-1)^{k}", f"2^{k}", linear(random, names, k), f"1/({k}+{random.choice(names)}+1)"]
    return "*".join([*factors, random.choice(extras)])


def two_integers(random, integers="nm"):
    lower = random.choice(["0", "0", "0", "1", "m", "-m", "n-m"])
    upper = random.choice(["n", "n", "n", "m", "n+m", "n-m", "n-1", "floor(n/2)", "min_symbolic(n,m)", integers[-1]])
    assuming = random.choice([(), (), (), ("m<=n",), ("n<=m",), ("m>=1",)])
    term = hypergeometric(random, [*integers, "k"], "k", random.choice([0, 1, 1, 2]))
    return Nested(term, f"k {lower} {upper}", integers, *assuming)


def three_integers(random):
    return two_integers(random, "nmr")


def double(random):
    outer = random.choice(["0 n", "0 n", "1 n", "0 2*n", "0 n-1"])
    inner = random.choice(["0 k", "0 n", "k n", "0 n-k", "1 k-1", "0 floor(k/2)", "-k k", "1 n"])
    return Nested(hypergeometric(random, list("nkj"), "kj", random.choice([0, 1, 1, 2, 2])), f"k {outer}; j {inner}")


def harmonic(random):
    def factor():
        top = random.choice(["k", "k", "k", "n-k", "n+k", "2*k", "k+1", "k-1", "n"])
        return f"harmonic_number({top},{random.choice([1, 1, 1, 2, 3])})"

    factors = [factor() for _ in range(random.choice([1, 1, 1, 2]))]
    term = hypergeometric(random, list("nk"), "k", random.choice([0, 1, 1, 2]) // len(factors))
    return Nested("*".join([term, *factors]), f"k {random.choice([0, 1])} n")


def steps(random):
    first, second = linear(random, list("nk"), "k"), linear(random, list("nk"))
    step = random.choice(
        [
            *(f"{name}({first})" for name in ("abs", "sgn")),
            *(f"{name}({first},{second})" for name in ("kronecker_delta", "min_symbolic", "max_symbolic")),
            *(f"{name}({first}/{random.choice([2, 2, 3])})" for name in ("floor", "ceil")),
            f"binomial(n,floor({first}/2))",
            f"binomial({first}/2,k)",
        ]
    )
    term = hypergeometric(random, list("nk"), "k", random.choice([0, 1]))
    return Nested(f"{term}*{step}", f"k {random.choice([0, 0, 1, '-n'])} {random.choice(['n', '2*n'])}")


FAMILIES = {family.__name__: family for family in (two_integers, three_integers, double, harmonic, steps)}


def has_pole(total):
    try:
        for point in total.points():
            total.value(point)
    except ZeroDivisionError:
        return True
    return False


def outcome(family, seed):
    """Check one sum, and say how it ended. A wrong result fails an assertion."""
    total = FAMILIES[family](Random(f"{family} {seed}"))
    try:
        try:
            answer = total.closed_form()
        except ct.NoClosedFormError as error:
            total.checked(error.recurrence) if "n" in set(re.findall(r"\w+", str(total.text))) else total.recurrence()
            return "recurrence"
        assert total.proof(answer)
        assert not total.proof(answer + SR.var("n") ** 3 + 1)
        return "closed form"
    except ct.UndefinedSumError as error:
        named = dict(pair.split(" = ") for pair in str(error).split(";")[0].partition(" at ")[2].split(", "))
        assert has_pole(total) or _is_pole(total, {name: int(named.get(name, 0)) for name in total.names}), error
        return "pole"
    except (ct.UnsupportedError, ct.LimitError):
        assert not has_pole(total)
        try:
            total.recurrence()
        except (ct.UnsupportedError, ct.LimitError):
            return "refused"
        return "recurrence, closed form open"


def _is_pole(total, point):
    try:
        added(*total.text, **point)
    except ZeroDivisionError:
        return True
    return False


def _report(family, seed, pipe):
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))
    try:
        pipe.send(outcome(family, seed))
    except Exception as error:
        pipe.send(f"FAILED with {type(error).__name__}: {str(error)[:200]}")


def _in_own_process(family, seed):
    """An exception from a timer can crash Sage's C code, so the time limit ends a process."""
    context = get_context("fork")
    ours, theirs = context.Pipe()
    process = context.Process(target=_report, args=(family, seed, theirs))
    process.start()
    process.join()
    return ours.recv() if ours.poll() else "slow" if process.exitcode == -signal.SIGKILL else "FAILED with a crash"


def main(first, count, *families):
    Nested("binomial(k,m)", "k 0 n", "nm").closed_form()  # Sage's lazy imports, once for all processes
    failed = False
    for family in families or FAMILIES:
        tally = Counter()
        for seed in range(int(first), int(first) + int(count)):
            result = _in_own_process(family, seed)
            tally[result.partition(" with ")[0]] += 1
            if result not in ("closed form", "recurrence", "pole"):
                print(seed, FAMILIES[family](Random(f"{family} {seed}")), result, flush=True)
        print(family, dict(tally), flush=True)
        failed = failed or "FAILED" in tally
    return failed


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
