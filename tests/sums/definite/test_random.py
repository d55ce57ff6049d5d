import pytest

from tests.sums.random_sums import check


@pytest.mark.parametrize("first", range(0, 120, 20))
def test_random_sums_match_direct_summation(first):
    outcomes = {check(seed) for seed in range(first, first + 20)}
    assert {"closed form", "recurrence only"} <= outcomes
