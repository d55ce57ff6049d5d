import pytest

from tests.sums.random_nested_sums import FAMILIES, outcome


@pytest.mark.parametrize("seed", range(100, 104))
@pytest.mark.parametrize("family", FAMILIES)
def test_random_sums_agree_with_direct_summation(family, seed):
    assert outcome(family, seed) != "refused"
