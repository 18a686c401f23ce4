"""-O3 on Hexagon: hardware loops and others, assembled and run under qemu."""

import pytest

import vliwsched
from bench import hexagon_tools
from tests.loops.random_hexagon import random_loops
from tests.loops.random_hvx import hvx_driver, random_hvx_loops
from tests.tools import need


@pytest.fixture(scope="module")
def toolchain(tmp_path_factory):
    need(*hexagon_tools.TOOLS)
    return hexagon_tools.Toolchain(tmp_path_factory.mktemp("hexagon"))


@pytest.mark.parametrize("first", [0, 12, 24])
def test_random_loops_keep_their_results_at_trip_counts_0_to_9(first, toolchain):
    text = random_loops(range(first, first + 12))
    second, third = (vliwsched.schedule_text(text, "hexagon-v68", level=n) for n in (2, 3))
    assert third.warnings == []
    before, blocks, after = (toolchain.run(each) for each in (text, second.text, third.text))
    assert before.packets > 0
    assert after.result == before.result
    assert after.packets < blocks.packets
    loops = [loop for function in third.report["functions"] for loop in function["loops"]]
    assert sum(loop["reason"] is None for loop in loops) >= 6


def test_random_vector_loops_keep_their_results_wherever_their_buffers_lie(toolchain):
    seeds = range(16)
    text, driver = random_hvx_loops(seeds), hvx_driver(seeds)
    done = vliwsched.schedule_text(text, "hexagon-v68", level=3)
    assert done.warnings == []
    before, after = toolchain.run(text, driver), toolchain.run(done.text, driver)
    assert before.packets > 0
    assert after.result == before.result
    loops = [loop for function in done.report["functions"] for loop in function["loops"]]
    assert sum(loop["reason"] is None for loop in loops) >= 8
    assert "peeled=1" in done.text
