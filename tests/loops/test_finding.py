"""Which loops are found, and what their hints say."""

from vliwsched.analysis.alias import side
from vliwsched.analysis.flow import Flow
from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import load_machine
from vliwsched.program.hints import LoopHints, loop_hints


def function_of(code):
    text = "\n".join(code.split("; ")) + "\n"
    return dialect_for(load_machine("vex-4")).read(text, "a.s").functions[0]


def loops_of(code):
    function = function_of(code)
    return [
        ([function.blocks[i].labels[0] for i in loop.blocks], loop.simple)
        for loop in Flow(function).inner_loops()
    ]


def test_only_the_inner_loop_is_listed():
    code = "a:; add $r0.2 = $r0.2, 1; b:; br $b0.0, b; c:; br $b0.1, a"
    assert loops_of(code) == [(["b"], True)]


def test_a_loop_starts_where_it_is_entered():
    code = "a:; goto c; b:; add $r0.2 = $r0.2, 1; c:; br $b0.0, b"
    assert loops_of(code) == [(["c", "b"], True)]


def test_a_diamond_makes_a_loop_not_simple():
    code = "a:; br $b0.0, c; b:; add $r0.2 = $r0.2, 1; c:; br $b0.1, a"
    assert loops_of(code) == [(["a", "b", "c"], False)]


def test_a_cycle_with_two_entries_is_no_loop():
    assert loops_of("a:; br $b0.0, c; b:; add $r0.2 = $r0.2, 1; c:; br $b0.1, b") == []


def test_hints_stand_before_or_after_the_label():
    code = "# vliwsched: noalias $r0.3, $r0.4; a:; /* vliwsched: trips 8 */; br $b0.0, a"
    assert loop_hints(function_of(code).blocks[0]) == LoopHints((("$r0.3", "$r0.4"),), 8)


def test_noalias_separates_only_addresses_that_start_from_one_pointer_each():
    pair = "p", "q"
    assert side((("<p>", 1),), pair) == side((("<i>", 1), ("<p>", 1)), pair) == 1
    assert side((("<i>", 4), ("<q>", 1)), pair) == -1
    assert side((("<p>", 1), ("<q>", -1)), pair) == side((("<p>", 2),), pair) == 0
