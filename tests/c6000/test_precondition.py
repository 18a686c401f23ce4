"""Kernels that make one test for several iterations, and the checker's proof of the others."""

import re
from itertools import product

import pytest

import vliwsched
from tests.c6000.random_code import counted
from tests.c6000.tools import function
from vliwsched.passes.loops import precondition
from vliwsched.passes.loops.trace import Remainder


def schedule(text, level=3):
    scheduled = vliwsched.schedule_text(text, "c64x", level=level)
    assert not scheduled.warnings
    return scheduled


def summing(count):
    lines = "zero A4", count, "again:\tadd A4, A1, A4", "sub A1, 1, A1", "[A1] b again", "b B3"
    return function("\n".join("\t" + line for line in lines))


def faults(original, scheduled, tmp_path):
    (tmp_path / "in.s").write_text(original)
    (tmp_path / "out.s").write_text(scheduled)
    return vliwsched.verify(tmp_path / "in.s", tmp_path / "out.s", "c64x")


@pytest.mark.parametrize(
    ("seed", "limit"), [(0, False), (4, False), (22, False), (36, False), (5, True)]
)
def test_every_count_keeps_its_result(seed, limit, tmp_path):
    (tmp_path / "in.s").write_text(text := counted(seed, limit))
    scheduled = schedule(text)
    assert scheduled.report["functions"][0]["loops"][0]["cycles_per_iteration"] <= 3
    assert vliwsched.run(scheduled).result == vliwsched.run(tmp_path / "in.s", "c64x").result


def limited(start, step, test):
    """Sum a value while it passes a test against A6."""
    lines = start, "zero A4", f"again:\tadd A1, {step}, A1", "add A4, A1, A4", test, "b B3"
    return function("\n".join("\t" + line for line in lines))


BELOW = "cmplt A1, A6, A0\n\t[A0] b again"


@pytest.mark.parametrize("step", [1, 4])
def test_a_limit_may_be_missed_or_lie_behind_the_start(step, tmp_path):
    text = schedule(limited("mv A4, A1", step, BELOW).replace("run", "f")).text
    lines, expected = ["mv .l2 B3, B11", "zero .l1 A10"], 0
    for first, distance in product([-6, 0x7FFF_FFC0], range(-2, 9 * step, 1 + step // 2)):
        words = {"A4": first, "A6": first + distance}
        lines += [f"mvk{half} .s1 {n}, {name}" for name, n in words.items() for half in "lh"]
        lines += ["callp .s2 f, B3", "add .l1 A10, A4, A10"]
        expected += first + step + sum(range(first + 2 * step, first + distance + step, step))
    lines += ["mv .l1 A10, A4", "b .s2 B11", "nop 5"]
    (tmp_path / "in.s").write_text(text + function("\n".join("\t" + line for line in lines)))
    assert "tested=" in text
    assert vliwsched.run(tmp_path / "in.s", "c64x").result == expected % 2**32


@pytest.mark.parametrize("count", [100, 103])
def test_a_constant_limit_needs_no_test_of_its_bits(count):
    scheduled = schedule(limited(f"zero A1\n\tmvk {count}, A6", 2, BELOW))
    assert vliwsched.run(scheduled).result == sum(range(2, count + 2, 2))
    assert "tested=" in scheduled.text and "and" not in scheduled.text


@pytest.mark.parametrize(
    ("pattern", "spoiled"),
    [
        (r"(and \S+) 4,", r"\1 1,"),
        (r"(add \S+) 3,", r"\1 4,"),
        (r"(add \S+) 3,", r"\1 -1,"),
    ],
)
def test_the_checker_refuses_a_wrong_distance_from_the_limit(pattern, spoiled, tmp_path):
    original = limited("mv A4, A1", 4, BELOW)
    wrong, changes = re.subn(pattern, spoiled, schedule(original).text)
    assert changes and faults(original, wrong, tmp_path)


def test_the_checker_refuses_to_count_before_the_limit_has_been_tested(tmp_path, monkeypatch):
    monkeypatch.setattr(precondition, "Remainder", lambda trips, tests, _: Remainder(trips, tests))
    scheduled = vliwsched.schedule_text(limited("mv A4, A1", 1, BELOW), "c64x", level=3)
    assert scheduled.warnings and "tested=" not in scheduled.text


@pytest.mark.parametrize("count", [100, 101, 103])
def test_a_constant_count_needs_no_test_of_its_bits(count):
    scheduled = schedule(summing(f"mvk {count}, A1"))
    done = vliwsched.run(scheduled)
    assert done.result == sum(range(count + 1))
    assert done.cycles < 3 * count and "and" not in scheduled.text


def test_the_odd_iteration_may_run_straight_into_the_kernel():
    body = "ldw *A8, A5", "cmpeq A8, A6, A0", "addk -24, A8", "or A7, A5, A7", "[!A0] b again"
    text = schedule(
        function("again:" + "".join(f"\t{line}\n" for line in (*body, "not A7, A4", "b B3")))
    ).text
    assert re.search(r"prologue of=run\n\S+:\n; vliwsched: kernel .* tested=2", text)


def test_the_checker_refuses_a_count_with_another_remainder(tmp_path):
    original = summing("mvk 96, A1")
    text = schedule(original).text
    assert "tested=" in text
    for count, is_right in (128, True), (97, False):
        pair = (each.replace("96", str(count)) for each in (original, text))
        assert is_right == (not faults(*pair, tmp_path))


@pytest.mark.parametrize(
    ("pattern", "spoiled"),
    [
        (r"(and \S+) 1,", r"\1 4,"),
        (r"(and \S+) 2,", r"\1 1,"),
        (r"(cmpeq \S+) 0,", r"\1 1,"),
        (r"\[(\w+\] b \S+ \S+_entry)", r"[!\1"),
        (r"tested=4", "tested=2"),
    ],
)
def test_the_checker_refuses_a_wrong_test_of_the_count(pattern, spoiled, tmp_path):
    original = summing("mv A6, A1").replace("again:", "again: ; vliwsched: trips 200\n")
    text = schedule(original).text
    wrong, changes = re.subn(pattern, spoiled, text)
    assert changes and faults(original, wrong, tmp_path)
