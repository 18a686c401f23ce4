"""Loops whose pointers may overlap: the run-time test, and the checker's proof that it suffices."""

import re

import pytest

import vliwsched
from bench import hexagon_tools
from tests.loops.random_overlap import program
from tests.tools import need

TESTS = re.compile(r"(?s)_loop\d+:\n(.*?)\n\.L\w+_entry\d+:")
NUMBER = re.compile(r"(?<=#)-?\d+")


@pytest.fixture(scope="module")
def toolchain(tmp_path_factory):
    need(*hexagon_tools.TOOLS)
    return hexagon_tools.Toolchain(tmp_path_factory.mktemp("hexagon"))


def loops(scheduled):
    return [loop for function in scheduled.report["functions"] for loop in function["loops"]]


def accepted(folder, original, text):
    (folder / "a.s").write_text(original)
    (folder / "b.s").write_text(text)
    return not vliwsched.verify(folder / "a.s", folder / "b.s")


@pytest.mark.parametrize("vectors", [False, True])
def test_results_are_the_same_at_every_nearby_distance(vectors, toolchain):
    text, driver = program(range(6), vectors)
    scheduled = vliwsched.schedule_text(text, level=3)
    assert scheduled.warnings == []
    assert sum(loop["overlap_tests"] > 0 for loop in loops(scheduled)) >= 5
    before, after = (toolchain.run(each, driver) for each in (text, scheduled.text))
    assert before.packets > 0
    assert after.result == before.result


def mutants(text):
    """Yield each spoilt form of the code in front of the prologue, and whether it must be refused.

    Not every other change is wrong: a test may be stricter than it need be.
    """
    start, end = TESTS.search(text).span(1)

    def changed(pattern, change):
        for found in re.compile(pattern).finditer(text, start, end):
            yield text[: found.start()] + change(found) + text[found.end() :]

    jump = r"if \((!?)(p\d(?:\.new)?)\) (jump:n?t \S+)"
    for mutant in changed(jump, lambda m: f"if ({'!' * (not m[1])}{m[2]}) {m[3]}"):
        yield mutant, False
    for mutant in changed(r"if \(!p\d(?:\.new)?\) jump:n?t \S+", lambda _: "nop"):
        yield mutant, False
    for pattern, change in (
        (r"add\((r\d+),sub\((#+-?\d+),(r\d+)\)\)", lambda m: f"add({m[3]},sub({m[2]},{m[1]}))"),
        (r"add\((r\d+),sub\((#+-?\d+),r\d+\)\)", lambda m: f"add({m[1]},sub({m[2]},r27))"),
    ):
        yield from ((mutant, True) for mutant in changed(pattern, change))
    yield from ((mutant, False) for mutant in changed(r"cmp\.gtu", lambda _: "cmp.gt"))
    for change in (lambda n: n // 2, lambda n: n - 128, lambda n: n + 128, lambda n: n + 1):
        for mutant in changed(NUMBER, lambda m, change=change: str(change(int(m[0])))):
            yield mutant, False


@pytest.mark.parametrize(("seed", "vectors"), [(3, False), (4, True)])
def test_a_spoilt_test_is_refused_or_harmless(seed, vectors, toolchain, tmp_path):
    text, driver = program([seed], vectors)
    good = vliwsched.schedule_text(text, level=3).text
    assert accepted(tmp_path, text, good)
    expected, refused, passed = toolchain.run(text, driver).result, 0, []
    for mutant, is_wrong in mutants(good):
        if not accepted(tmp_path, text, mutant):
            refused += 1
        else:
            assert not is_wrong, mutant
            passed.append(mutant)
    assert refused > len(passed)
    for mutant in passed[:: 1 + len(passed) // 4]:
        assert toolchain.run(mutant, driver).result == expected, mutant


def function(body):
    return f".text\n.globl f\n.type f,@function\nf:\n{body}\njumpr r31\n.size f, .-f\n"


def scale(store_step, setup="loop0(.Ltop,r2)", closing="{ nop }:endloop0"):
    steps = ["r4 = memw(r0++#4)", *["r4 = mpyi(r4,r3)"] * 2, f"memw(r1++#{store_step}) = r4"]
    return function("\n".join([setup, ".Ltop:", *steps, closing]))


def replaced(text, pattern, new):
    changed, count = re.subn(pattern, new, text)
    assert count == 1, text
    return changed


def test_each_end_of_the_range_is_needed(tmp_path):
    text = scale(4)
    good = vliwsched.schedule_text(text, level=3).text
    offset, width = re.search(r"(?s)sub\(#(-?\d+),r0\).*?gtu\(r\d+,#(\d+)\)", good).groups()
    assert offset == "-1"  # in place, the difference is 0, and passes
    narrower = replaced(good, rf"(gtu\(r\d+,#){width}\)", rf"\g<1>{int(width) - 1})")
    wider = replaced(good, rf"(gtu\(r\d+,#){width}\)", rf"\g<1>{int(width) + 1})")
    later = replaced(wider, r"sub\(#-1,", "sub(#-2,")
    verdicts = [accepted(tmp_path, text, each) for each in (narrower, wider, later)]
    assert verdicts == [False, True, False]


def test_pointers_that_drift_need_a_bound_on_the_count(tmp_path):
    text = scale(12)
    good = vliwsched.schedule_text(text, level=3).text
    assert accepted(tmp_path, text, good)
    assert not accepted(tmp_path, text, replaced(good, r"(gtu\(r\d+,#+)\d{8,}", r"\g<1>2147483647"))
    assert not accepted(tmp_path, text, replaced(good, r"(mpyi\(r2,#)8", r"\g<1>7"))


def test_a_count_that_may_be_stepped_over_must_be_tested_for_that(tmp_path):
    closing = "r2 = add(r2,#-4)\np0 = cmp.eq(r2,#0)\nif (!p0) jump .Ltop"
    text = scale(12, "r3 = #3", closing)
    good = vliwsched.schedule_text(text, level=3).text
    assert accepted(tmp_path, text, good)
    mask = re.search(r"and\(r\d+,#+(-\d+)\)", good)[1]
    assert not accepted(tmp_path, text, replaced(good, mask, str(int(mask) & ~3)))


def test_strict_memory_keeps_the_order():
    assert loops(vliwsched.schedule_text(scale(4), level=3))[0]["overlap_tests"] == 1
    (loop,) = loops(vliwsched.schedule_text(scale(4), level=3, memory="strict"))
    assert loop["overlap_tests"] == 0


def test_the_promise_gives_the_same_interval_without_a_test():
    (tested,), (promised,) = (
        loops(vliwsched.schedule_text(scale(4), level=3, noalias=names)) for names in ((), "f")
    )
    assert promised["overlap_tests"] == 0
    assert promised["cycles_per_iteration"] <= tested["cycles_per_iteration"] < tested["before"]


def test_a_second_run_adds_no_second_test():
    once = vliwsched.schedule_text(scale(4), level=3)
    twice = vliwsched.schedule_text(once.text, level=3)
    assert twice.warnings == []
    assert twice.text.count("versioned") == 1


@pytest.mark.parametrize("relation", ["eq", "gt", "gtu"])
@pytest.mark.parametrize("operands", ["r2,r5", "r5,r2"])
@pytest.mark.parametrize("sense", ["", "!"])
def test_a_loop_may_close_on_any_comparison_with_a_constant(relation, operands, sense):
    test = f"r5 = #7\nr2 = add(r2,#-1)\np0 = cmp.{relation}({operands})\nif ({sense}p0) jump .Ltop"
    done = vliwsched.schedule_text(scale(12, "r3 = #3", test), level=3)
    assert (done.warnings, done.report["functions"][0]["level"]) == ([], 3)
