"""No mutant that the simulator finds wrong is accepted."""

from collections import Counter

import pytest

from tests.check.mutants import random_trial


@pytest.mark.parametrize("level", [1, 2, 3])
def test_wrong_mutants_are_rejected(level, tmp_path):
    total = Counter()
    for seed in range(4):
        tally, escaped = random_trial(seed, level, 20, tmp_path)
        assert escaped == []
        total += tally
    assert total["rejected, not run"] >= 35
    assert total["accepted, same"] >= 1
