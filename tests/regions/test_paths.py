"""On random programs, -O2 lengthens no block, and no run that -O1 leaves."""

import pytest

from tests.random_vex import Shape, meaning, random_program
from tests.regions.helpers import cycles, scheduled


@pytest.mark.parametrize("seed", range(1000, 1016))
def test_branchy_programs(seed):
    text = random_program(seed, Shape(size=14, branches=3.0, conventional=seed % 4 > 0))
    first, second = scheduled(text, 1), scheduled(text, 2)
    assert meaning(second) == meaning(text)
    assert cycles(second) <= cycles(first)
