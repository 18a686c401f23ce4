"""Random programs on random machines: the same results, never more cycles, and no fallback."""

import pytest

from tests.random_trials import random_trial, trial_faults
from tests.random_vex import Shape, meaning, random_program


@pytest.mark.parametrize("seed", range(21))
def test_every_level_keeps_the_promises(seed, tmp_path):
    assert list(trial_faults(random_trial(seed, tmp_path), [0, 1, 2, 3])) == []


def test_a_trial_notices_a_changed_program(tmp_path):
    trial = random_trial(2, tmp_path)
    spoiled = trial._replace(text=trial.text.replace("xor ", "or "))
    assert "-O0: WRONG RESULT" in trial_faults(spoiled, [0])


def test_most_operations_bear_on_the_result():
    """Else a wrong schedule would go unseen. Some are dead by design, and some never run."""
    noticed = tried = 0
    for seed in range(6):
        text = random_program(seed, Shape(size=12, bundled=False, calls=0, branches=0))
        expected, lines = meaning(text), text.split("\n")
        for index, line in enumerate(lines):
            if " mpy" in line or (" st" in line and "$l0.0" not in line and "cell" not in line):
                tried += 1
                noticed += meaning("\n".join(lines[:index] + lines[index + 1 :])) != expected
    assert noticed > tried / 3
