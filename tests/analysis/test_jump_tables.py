"""Jumps and calls through a table cost work in proportion to its cases."""

import sys

import pytest

from bench.jump_tables import vex_switch
from tests.regions.helpers import HEXAGON, VEX
from vliwsched import schedule_text
from vliwsched.analysis.flow import Flow
from vliwsched.analysis.liveness import Liveness
from vliwsched.codegen.read.optimise import parse
from vliwsched.codegen.read.tables import LONG, without_long_tables
from vliwsched.passes.context import Context
from vliwsched.passes.pipeline import run_passes
from vliwsched.sim import simulate


def calls_made(action):
    """Count the calls of functions, which does not depend on the machine's speed."""
    count = 0

    def counted(frame, event, argument):
        nonlocal count
        count += 1

    sys.setprofile(counted)
    try:
        action()
    finally:
        sys.setprofile(None)
    return count


@pytest.mark.plain
@pytest.mark.parametrize("threaded", [False, True])
def test_the_passes_grow_with_the_cases(threaded):
    def work(cases):
        program = VEX.read(vex_switch(cases, threaded), "t.s")
        return calls_made(lambda: run_passes(program.functions[0], Context(VEX, program, 2)))

    work(1)  # imports the passes
    assert work(160) < 4.5 * work(40)


@pytest.mark.plain
def test_the_convention_grows_with_the_functions_that_call_through_pointers():
    def work(count):
        body = "allocframe(#0)\ncallr r1\nr0 = add(r0,r7)\ndealloc_return"
        text = "".join(f".type f{n},@function\nf{n}:\n{body}\n" for n in range(count))
        text += ".data\n" + "".join(f".word f{n}\n" for n in range(count))
        rewriter = HEXAGON.rewriter(HEXAGON.read(text, "t.s"))
        return calls_made(lambda: rewriter.convention)

    work(1)
    assert work(200) < 4.5 * work(50)


def test_what_any_case_reads_is_live_at_every_indirect_jump():
    text = vex_switch(3, threaded=True).replace("case2:", "case2:\nadd $r0.3 = $r0.3, $r0.20")
    program = VEX.read(text, "t.s")
    flow = Flow(program.functions[0])
    liveness = Liveness(flow, VEX.rewriter(program).convention)
    assert len(flow.indirect) == 4 and sum(map(len, flow.graph[0])) <= 2 * len(flow.blocks)
    assert all("$r0.20" in set(liveness.registers.names(liveness.at_end(i))) for i in flow.indirect)
    assert flow.depth[flow.index["case1"]] == 1 and flow.depth[flow.index["end"]] == 0


@pytest.mark.parametrize("kind", ["global", "internal constant"])
def test_a_long_table_that_llvm_does_not_see_keeps_its_contents(kind):
    entries = ", ".join(f"ptr @f{n % 3}" for n in range(LONG + 1))
    source = f"""
        @table = {kind} [{LONG + 1} x ptr] [{entries}]
        define internal i32 @f0() {{ ret i32 10 }}
        define internal i32 @f1() {{ ret i32 11 }}
        define internal i32 @f2() {{ ret i32 12 }}
        define i32 @main() {{
          %callee = load ptr, ptr getelementptr (ptr, ptr @table, i32 500)
          %result = call i32 %callee()
          ret i32 %result
        }}
    """
    seen = []
    module = without_long_tables(parse(source), lambda module: seen.append(str(module)))
    assert "@table = external" in seen[0] and f"@table = {kind} [" in str(module)
    text = schedule_text(source, name="t.ll").text
    assert simulate([VEX.read(text, "t.s")], VEX).result == 12
