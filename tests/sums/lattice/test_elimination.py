import pytest

from sage_hyperct.relations.dependence import Strategy
from sage_hyperct.sums.lattice.elimination import depth, rounds
from tests.sums.lattice.totals import SUMS, on_total, value_of
from tests.sums.nested_oracle import substituted


@pytest.mark.parametrize(("term", "ranges", "names"), SUMS)
def test_each_round_holds_at_every_point_and_beyond_the_domain(term, ranges, names):
    def compare(total):
        before = total.pieces
        for step in rounds(before, Strategy()):
            for n, m in ((-2, 1), (-1, 0), (0, 0), (1, 3), (2, 2), (3, 0), (4, 1)):
                point = dict(zip(names, (n, m), strict=False))
                weights = [substituted(total.constants.field.expression(c), **point) for c in step.coefficients]
                parts = [w * value_of(total, before, point | {"n": n + i}) for i, w in enumerate(weights)]
                assert abs(sum(parts) - value_of(total, step.left, point)) <= 1e-50 * (1 + sum(map(abs, parts)))
            before = step.left
        return depth(before)

    assert on_total(term, ranges, names, compare) <= 0
