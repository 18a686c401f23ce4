"""What is live at calls and returns, for code that keeps the convention and code that does not."""

from tests.regions.helpers import HEXAGON, RETURN, VEX, hexagon, vex
from vliwsched.analysis.flow import Flow
from vliwsched.analysis.liveness import Liveness


def live(text, name, block=0, after=True, dialect=VEX, scratch=None):
    program = dialect.read(text, "t.s")
    program.scratch = scratch
    function = next(f for f in program.functions if f.name == name)
    liveness = Liveness(Flow(function), dialect.rewriter(program).convention)
    return (
        set(liveness.registers.names(liveness.at_end(block))) if after else liveness.live_in(block)
    )


def test_scratch_registers_die_at_a_return():
    found = live(vex(RETURN), "run")
    assert {"$r0.1", "$r0.3", "$r0.10", "$r0.57"} <= found
    assert found.isdisjoint({"$r0.2", "$r0.11", "$r0.56", "$b0.0"})


def test_everything_is_live_when_a_bare_fragment_ends():
    assert {"$r0.2", "$r0.56", "$b0.7"} <= live(vex(RETURN, conventional=False), "run")


def test_a_caller_that_reads_a_scratch_register_makes_it_a_result():
    text = vex(RETURN, "leaf") + vex(f"call $l0.0 = leaf; {RETURN}", "middle")
    text += vex(f"call $l0.0 = middle; mov r3 = r20; {RETURN}")
    assert "$r0.20" in live(text, "leaf")
    assert "$r0.21" not in live(text, "leaf")


def test_a_callee_that_reads_a_scratch_register_makes_it_an_argument():
    text = vex(f"call $l0.0 = middle; {RETURN}") + vex("goto leaf", "middle")
    text += vex(f"mov r3 = r20; {RETURN}", "leaf")
    assert "$r0.20" in live(text, "run")
    assert "$r0.21" not in live(text, "run")


def test_a_call_through_a_pointer_may_reach_a_label_beside_a_jump_table():
    body = f"""mov $l0.0 = sub; call $l0.0 = $l0.0; mov r20 = 0; goto $l0.0
        sub:; mov r3 = r20; {RETURN}"""
    assert "$r0.20" in live(vex(body), "run")


def test_a_return_may_go_to_a_label_whose_address_is_taken():
    text = vex(RETURN, "helper")
    text += vex(f"mov $l0.0 = back; goto helper; back:; mov r3 = r20; {RETURN}")
    assert "$r0.20" in live(text, "helper")
    assert "$r0.21" not in live(text, "helper")


def test_a_register_that_a_function_saves_is_no_scratch_register():
    text = vex(f"stw 0[r1] = r25; mov r25 = 1; ldw r25 = 0[r1]; {RETURN}", "saver") + vex(RETURN)
    assert "$r0.25" in live(text, "run")


def test_lists_of_results_count_only_in_a_file_that_states_its_convention():
    text = vex(f".return ret(r3:s32); {RETURN}")
    assert "$r0.4" in live(text, "run")
    stated = live(text, "run", scratch=tuple(f"$r0.{n}" for n in range(2, 21)))
    assert "$r0.4" not in stated
    assert "$r0.21" in stated


def test_a_runtime_helper_of_hexagon_may_read_anything():
    assert "r7" in live(hexagon("call __hexagon_divsi3\njumpr r31"), "run", dialect=HEXAGON)
    assert "r7" not in live(hexagon("call divide\njumpr r31"), "run", dialect=HEXAGON)


def test_a_runtime_helper_of_hexagon_may_return_anything():
    text = hexagon("jumpr r31").replace("run", "__hexagon_udivmoddi4")
    assert "r3" in live(text, "__hexagon_udivmoddi4", dialect=HEXAGON)


def test_a_return_from_an_interrupt_keeps_every_register():
    assert "$r0.20" in live(vex("rfi"), "run")


def test_writes_under_opposite_guards_overwrite_a_register():
    def incoming(between):
        body = f"if (p0) r7 = #1\n{between}\nif (!p0) r7 = #2\nr0 = r7; jumpr r31"
        return live(hexagon(body), "run", after=False, dialect=HEXAGON)

    assert "r7" not in incoming("r1 = #0")
    assert "r7" in incoming("p0 = cmp.eq(r1,#0)")
