"""Random tiny networks that mix the features, against enumeration and with nothing trimmed."""

import pytest

from tests.dsep.tiny.random_cases import all_faults, random_case

SEEDS = [100, 101, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(102, 112))]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_plan_is_valid_and_as_cheap_as_any(seed):
    assert all_faults(random_case(seed))[1] == []
