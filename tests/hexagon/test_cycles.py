"""Our cycles against those of a run by LLVM's stages, and our bounds against brute force."""

import itertools
import random
from functools import cache

import pytest

from bench import hexagon_cycles as judge
from bench import hexagon_tools as tools
from bench.hexagon_blocks import counted_blocks
from tests.hexagon.judge import hexagon
from tests.hexagon.random_stalls import driver, slower, stalling_functions
from tests.hexagon.support import function, scheduled, toolchain
from tests.tools import need
from vliwsched.timing.paths import issue_cycles, turn_cycles

SEEDS = range(40)


@pytest.fixture
def chain():
    need(*judge.TOOLS)
    return toolchain()


@cache
def functions(level):
    return scheduled(functions(0), level).text if level else stalling_functions(SEEDS)


@pytest.mark.parametrize("level", [1, 2])
def test_no_run_gets_slower(chain, level):
    before, after = (chain.timed(functions(n), driver(SEEDS)) for n in (level - 1, level))
    assert len(before.result) == 8 and after.result == before.result
    assert slower(before, after, SEEDS) == []
    assert after.total("cycles") < before.total("cycles")


@pytest.mark.parametrize("level", [0, 2])
def test_each_block_of_random_code_takes_what_we_say(chain, level):
    blocks = counted_blocks(functions(level) + driver(SEEDS), chain)
    assert len(blocks) > 100 and [block.name for block in blocks if not block.agrees] == []


@pytest.mark.parametrize("kernel", ["hvx_gauss", "hvx_q4dot"])
def test_each_block_of_a_vector_kernel_takes_what_we_say(chain, kernel):
    text = chain.compile(tools.HVX_KERNELS / f"{kernel}.c", "-O2", *tools.HVX)
    for version in text, scheduled(text, effort="quick").text:
        blocks = counted_blocks(version, chain)
        assert len(blocks) > 5 and [block.name for block in blocks if not block.agrees] == []


def test_a_crowded_vector_loop_gets_enough_exact_searches(chain):
    text = chain.compile(tools.HVX_KERNELS / "hvx_yuv2rgb.c", "-O2", *tools.HVX)
    loops = scheduled(text, level=3).report["functions"][0]["loops"]
    assert loops[0]["cycles_per_iteration"] <= 38


def random_operations(rng):
    def r():
        return f"r{rng.randrange(3)}"

    def v():
        return f"v{rng.randrange(3)}"

    scalar = [
        lambda: [f"{r()} = memw({r()}+#0)"],
        lambda: [f"{r()} = mpyi({r()},{r()})"],
        lambda: [f"{r()} = sfadd({r()},{r()})"],
        lambda: [f"{r()} = add({r()},{r()})"],
        lambda: [f"p0 = cmp.gt({r()},#0)", f"if (p0) {r()} = add({r()},#1)"],
    ]
    vector = [
        lambda: [f"{v()} = vmem({r()}+#0)"],
        lambda: [f"{v()}.w = vasr({v()}.w,{r()})"],
        lambda: [f"{v()}.w = vadd({v()}.w,{v()}.w)"],
    ]
    pool = rng.choice([scalar, vector])
    return [text for _ in range(4) for text in rng.choice(pool)()][:4]


def packets_of(ops, numbers):
    """Return the packets in which each operation has its number, if they mean the same."""
    dialect, bypassed = hexagon(), [set() for _ in ops]
    for (i, first), (j, second) in itertools.combinations(enumerate(ops), 2):
        lag = numbers[j] - numbers[i]
        if set(first.writes) & set(second.writes) and lag < 1:
            return None
        if set(first.reads) & set(second.writes) and lag < 0:
            return None
        for name in set(first.writes) & set(second.reads):
            if lag < (not dialect.forwards(first, second, name)):
                return None
            bypassed[j] |= set() if lag else {name}
    spelt = [dialect.with_bypass(op, tuple(sorted(b))) for op, b in zip(ops, bypassed, strict=True)]
    if None in spelt:
        return None
    packets = [[op for op, k in zip(spelt, numbers, strict=True) if k == n] for n in range(4)]
    return packets if all(map(dialect.timing.fits, filter(None, packets))) else None


@pytest.mark.parametrize("loop", [False, True])
def test_bounds_and_schedules_against_brute_force(loop):
    timing, proven = hexagon().timing, 0
    for seed in range(60):
        texts = random_operations(random.Random(seed))
        ops = list(map(hexagon().parse, texts))
        every = filter(None, (packets_of(ops, n) for n in itertools.product(range(4), repeat=4)))
        body = "\n".join(texts)
        if loop:
            least = min(turn_cycles(timing, packets) for packets in every)
            body = f"loop0(.La,r5)\n.La:\n{body}\n{{ nop }}:endloop0\njumpr r31"
        else:
            least = min(issue_cycles(timing, packets)[-1] + 1 for packets in every)
            body += "\n.globl next\nnext:\njumpr r31"
        block = scheduled(function(body), level=1).report["functions"][0]["blocks"][loop]
        assert block["bound"] <= least, texts
        proven += block["after"] <= least and block["optimal"]
    assert proven >= 55
