"""The benchmark's tables. Each yields its header and then its rows."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from sage.all import QQ, binomial, oo

import sage_hyperct as ct
from tests.benchmarks import terms
from tests.benchmarks.measure import check_certificate, describe, measure
from tests.helpers import assert_cancels, difference, j, k, n, typed

_OUR_LIMIT = 900
_SIZE = ["Order", "Degree", "Bits"]
_GIVE_UP_AFTER = 2  # rows of a paper's family in a row on which a rival was stopped


def seconds(value):
    return f"{value:.3f}" if value < 1 else f"{value:.2f}" if value < 10 else f"{value:.0f}"


def label(parameters):
    return " ".join(map(str, parameters))


def memory_and_size(measured):
    return round(measured.megabytes), *measured.facts[1][:3]


class Tables:
    def __init__(self, peers, limit, wanted):
        self.peers, self.limit, self.wanted = peers, limit, wanted
        self._stopped = {}

    def _ours(self, term, over=k, **options):
        """Measure the telescoper, then the unexpanded certificate, which checks it."""
        summed = over if isinstance(over, tuple) else (over,)
        plain = measure(lambda: ct.telescoper(term, n, over, **options), describe, _OUR_LIMIT)
        full = measure(
            lambda: ct.creative_telescoping(term, n, over, **options),
            lambda r: check_certificate(term, r, summed),
            _OUR_LIMIT,
        )
        assert plain.facts == full.facts
        return plain, full

    def _rival(self, streak, job, inspect, expected):
        """Return a cell, and the seconds if the rival finished with our answer."""
        if streak and self._stopped.get(streak, 0) >= _GIVE_UP_AFTER:
            return "not run", None
        try:
            result = measure(job, inspect, self.limit)
        except (RuntimeError, EOFError):
            return "fails", None
        self._stopped[streak] = self._stopped.get(streak, 0) + 1 if result.seconds is None else 0
        if result.seconds is None:
            return f"> {self.limit:g}", None
        return (seconds(result.seconds), result.seconds) if result.facts == expected else ("differs", None)

    def _peers(self, family, term, ours):
        """Return a cell for each peer, and one for the ratio to the best."""
        results = [
            self._rival(family and (family, name), job(term), inspect, ours.facts[0])
            for name, (job, inspect) in self.peers.items()
        ]
        times = [time for _, time in results if time]
        stopped = any(cell.startswith(">") for cell, _ in results)
        ratio = f"{min(times) / ours.seconds:.1f}" if times else f"> {self.limit / ours.seconds:.1f}" if stopped else ""
        return [*(cell for cell, _ in results), ratio]

    def _zeilberger(self, family, term, ours):
        def job():
            return ct.telescoper(term, n, k, algorithm="zeilberger")

        return self._rival((family, "zeilberger"), job, describe, ours.facts)[0]

    def classic(self):
        yield ["Term", "Ours", *self.peers, "Ratio", "With certificate", "MB", *_SIZE]
        for name, term in terms.classic_terms():
            if self.wanted(name):
                ours, full = self._ours(term)
                yield [
                    name,
                    seconds(ours.seconds),
                    *self._peers(None, term, ours),
                    seconds(full.seconds),
                    *memory_and_size(ours),
                ]

    def chkl(self):
        yield ["Row", "Ours", "Paper", "Zeilberger", *self.peers, "Ratio", "With certificate", "MB", *_SIZE]
        for row, (paper, _) in terms.CHKL.items():
            if self.wanted(label(row)):
                term = terms.chkl_term(*row)
                ours, full = self._ours(term)
                rivals = [self._zeilberger("chkl", term, ours), *self._peers("chkl", term, ours)]
                yield [label(row), seconds(ours.seconds), paper, *rivals, seconds(full.seconds), *memory_and_size(ours)]

    def certificates(self):
        yield ["Row", "Ours", "Paper", "MB"]
        cases = [(label(row), terms.chkl_term(*row), k, paper) for row, (_, paper) in terms.CHKL.items()]
        for name, term, over, paper in [*cases, ("trivariate, section 6", typed(terms.SECTION_6), (k, j), 180)]:
            if self.wanted(name):
                result = measure(lambda term=term, over=over: _expanded(term, over), _check_expanded, _OUR_LIMIT)
                yield [name, seconds(result.seconds), paper, round(result.megabytes)]

    def reduce(self):
        yield ["Row", "Ours", "Original", "Paper", "Ours, difference", "Original, difference", "Paper, difference"]
        for row, papers in terms.REDUCE.items():
            if self.wanted(label(row)):
                term, cells = terms.reduce_term(*row), [label(row)]
                for source, paper in zip((term, difference(term)), papers, strict=True):
                    ours = measure(*_decomposition(source, "modified"), _OUR_LIMIT)
                    original = self._rival(
                        ("reduce", source is term), *_decomposition(source, "abramov-petkovsek"), ours.facts
                    )
                    cells += [seconds(ours.seconds), original[0], paper]
                yield cells

    def abramov_le(self):
        yield ["Row", "Ours", "Paper", "Lower bound", "Zeilberger", *self.peers, "Ratio", *_SIZE]
        for row, paper in terms.ABRAMOV_LE.items():
            if self.wanted(label(row)):
                term = terms.abramov_le_term(*row)
                ours, _ = self._ours(term)
                bound = measure(lambda term=term: ct.lower_bound(term, n, k), int, _OUR_LIMIT)
                assert bound.facts == row[1]
                rivals = [self._zeilberger("abramov_le", term, ours), *self._peers("abramov_le", term, ours)]
                yield [label(row), seconds(ours.seconds), paper, seconds(bound.seconds), *rivals, *ours.facts[1][:3]]

    def trivariate(self):
        yield ["Row", "Ours", "Paper", "LCLM", "With certificate", "MB", *_SIZE]
        for row, paper in terms.TRIVARIATE.items():
            if self.wanted(label(row)):
                term = terms.trivariate_term(*row)
                ours, full = self._ours(term, (k, j))
                lclm = self._rival(
                    None, lambda term=term: ct.telescoper(term, n, (k, j), algorithm="lclm"), describe, ours.facts
                )
                yield [label(row), seconds(ours.seconds), paper, lclm[0], seconds(full.seconds), *memory_and_size(ours)]

    def growth(self):
        yield ["Term", "Ours", "MB", *_SIZE, "Answer, kB"]
        for name, term in terms.growth_terms():
            if self.wanted(name):
                ours, _ = self._ours(term)
                yield [name, seconds(ours.seconds), *memory_and_size(ours), f"{ours.facts[1][3]:.2f}"]

    def executor(self):
        yield ["Term", "One core", "Two processes", "One core, proof=False"]
        for name, term in (
            ("order_17", typed(terms.CLASSIC["order_17"])),
            ("3 0 3 5 10", terms.chkl_term(3, 0, 3, 5, 10)),
            ("order_29", typed(terms.CLASSIC["order_29"])),
        ):
            if self.wanted(name):
                jobs = (
                    lambda t=term: ct.telescoper(t, n, k),
                    lambda t=term: _pooled(t),
                    lambda t=term: ct.telescoper(t, n, k, proof=False),
                )
                results = [measure(job, describe, _OUR_LIMIT) for job in jobs]
                assert results[0].facts == results[1].facts == results[2].facts
                yield [name, *(seconds(result.seconds) for result in results)]

    def sums(self):
        yield ["Job", "Ours"]
        apery, rf = typed(terms.CLASSIC["apery"]), "rising_factorial"
        dougall = typed(terms.CLASSIC["dougall"].replace("(-1)^k*binomial(n,k)", f"{rf}(-n,k)/factorial(k)"))
        jobs = {
            "Vandermonde, closed form": _summed(typed("binomial(a,k)*binomial(b,n-k)"), n, 2, "binomial(a+b,2)"),
            "Dixon, closed form": _summed(typed("(-1)^k*binomial(2*n,k)^3"), 2 * n, 2, "90"),
            "Dougall 7F6, closed form": _summed(
                dougall, n, 1, "a*(a+1)*(a+1-b-c)*(a+1-b-d)*(a+1-c-d)/((a+1-b)*(a+1-c)*(a+1-d)*(a+1-b-c-d))"
            ),
            "Negative binomial series": _summed(typed("binomial(n+k,k)/3^k"), oo, 1, "9/4"),
            "Apery, 10000 terms": (
                lambda: ct.sum_recurrence(apery, n, (k, 0, n)).terms(10000)[-1],
                lambda x: _check_apery(x, 9999),
            ),
            "Apery, term 100003": (lambda: ct.sum_recurrence(apery, n, (k, 0, n)).term(100003), _check_gessel),
        }
        yield from (
            [name, seconds(measure(*job, _OUR_LIMIT).seconds)] for name, job in jobs.items() if self.wanted(name)
        )


def _summed(term, upper, at, expected):
    return lambda: ct.definite_sum(term, k, 0, upper), lambda answer: assert_cancels(
        answer.subs(n=at), -typed(expected)
    )


def _check_apery(value, at):
    assert value == sum((binomial(at, i) * binomial(at + i, i)) ** 2 for i in range(at + 1))


def _check_gessel(value):
    """Gessel's congruence: at a prime p the Apery number is 5 modulo p^3."""
    assert value % 100003**3 == 5


def _pooled(term):
    with ProcessPoolExecutor(2, mp_context=get_context("fork")) as pool:
        return ct.telescoper(term, n, k, executor=pool)


def _expanded(term, over):
    certificate = ct.creative_telescoping(term, n, over).certificate
    return [(half, half.rational_function()) for half in (certificate if isinstance(over, tuple) else [certificate])]


def _check_expanded(pairs):
    for half, function in pairs:
        point = dict(zip(function.parent().variable_names(), map(QQ, (1009, 2003, 3001)), strict=False))
        assert function.numerator()(*point.values()) == half(**point) * function.denominator()(*point.values())


def _decomposition(term, algorithm):
    def check(parts):
        antidifference, remainder = parts
        assert_cancels(antidifference.subs({k: k + 1}), -antidifference, remainder, -term)
        return remainder.is_trivial_zero()

    return lambda: tuple(ct.additive_decomposition(term, k, algorithm=algorithm)), check
