"""Cycle counts, and the machine's rules: each is broken by one cycle, and kept by none to spare."""

from pathlib import Path

import pytest

from tests.sim.running import RETURN, run_bundles, run_files
from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import load_machine
from vliwsched.sim import simulate
from vliwsched.support.errors import InputError

DATA = Path(__file__).parent / "data"
LOAD, USE = "ldw $r0.3 = 0[$r0.1]", "add $r0.4 = $r0.3, 1"
SAVE, RESTORE = "mov $r0.57 = $l0.0 ;;", "mov $l0.0 = $r0.57 ;; ;; ;;"


def run_file(name, machine):
    dialect = dialect_for(load_machine(DATA / machine))
    return simulate([dialect.read((DATA / name).read_text(), name)], dialect)


@pytest.mark.parametrize(
    ("name", "result", "cycles"), [("inflight.s", 0xBCFA25E5, 79), ("calls.s", 0xFABDF5FB, 137)]
)
def test_known_programs(name, result, cycles):
    run = run_file(name, "default.mm")
    assert (run.result, run.cycles) == (result, cycles)
    with pytest.raises(InputError, match=f"^{name}:"):
        run_file(name, "narrow.mm")


@pytest.mark.parametrize(
    ("body", "machine", "rule"),
    [
        (f"{LOAD} ;; ;; WAIT {USE} ;;", {}, r"reads \$r0.3 2 cycles after .* latency is 3"),
        (f"{LOAD} ;; a: ;; b: WAIT {USE} ;;", {}, "reads"),
        (f"{LOAD} | goto a ;; b: WAIT {USE} | goto c ;; a: goto b ;; c:", {}, "reads"),
        ("cmpeq $b0.0 = $r0.1, 0 ;; WAIT br $b0.0, a ;; a:", {}, "latency is 2"),
        (f"{LOAD} ;; ;; WAIT mov $r0.3 = 1 ;;", {}, "overwrites .* in flight"),
        (f"{LOAD} ;; WAIT", {}, r"in the caller: reads \$r0.3"),
        (f"{SAVE} {LOAD} ;; WAIT call $l0.0 = abs ;; {RESTORE}", {}, "in abs: reads"),
        (
            f"{SAVE} {LOAD} ;; WAIT call $l0.0 = f ;; goto a ;;f: {USE} | {RETURN} ;; a: {RESTORE}",
            {},
            "reads",
        ),
        (
            f"{SAVE} call $l0.0 = f ;; {USE} | goto a ;;f: {LOAD} ;; WAIT {RETURN} ;; a: {RESTORE}",
            {},
            "reads",
        ),
        (
            "mpyl $r0.4 = $r0.1, 3 ;; a: WAIT mpyl $r0.5 = $r0.1, 3 ;;",
            {"units.MUL": 1, "classes.multiply.busy": 2},
            "MUL is 1, .* blocked",
        ),
        (
            "stb 3[$r0.1] = $r0.1 | goto a ;; a: WAIT ldw $r0.4 = 0[$r0.1] ;;",
            {"classes.store.latency": 2},
            "reads address .* 1 cycle after 'stb",
        ),
        (
            "c0=c1 mov $r0.4 = $r1.3 ;; WAIT add $r0.3 = $r0.4, 1 ;;",
            {"clusters": 2},
            "latency is 2",
        ),
        ("ldw $r0.4 = 0[$r0.1] | WAIT stw 4[$r0.1] = $r0.1 ;;", {}, "LSU is 1, and it needs 2"),
        ("mov $r0.2 = 999 | mov $r0.3 = 999 | WAIT mov $r0.4 = 1 ;;", {}, "syllables is 4"),
        ("mov $r0.3 = 1 | WAIT mov $r0.3 = 2 ;;", {}, "of this bundle writes"),
    ],
)
def test_a_rule_holds_to_the_cycle(body, machine, rule):
    with pytest.raises(InputError, match=rule):
        run_bundles(body.replace("WAIT", ""), machine=machine)
    assert run_bundles(body.replace("WAIT", ";;"), machine=machine).cycles > 1


def test_counts_of_nested_hot_loops_with_calls():
    run = run_files(
        f"run:: {SAVE} outer: mov $r0.4 = 0 ;;"
        "inner: add $r0.4 = $r0.4, 1 | cmplt $b0.0 = $r0.4, 6 | tbit $b0.1 = $r0.4, 0 ;; ;;"
        "br $b0.1, odd ;; call $l0.0 = f ;; odd: br $b0.0, inner ;;"
        "add $r0.5 = $r0.5, 1 | cmplt $b0.0 = $r0.5, 999 ;; ;; br $b0.0, outer ;;"
        f"{RESTORE} {RETURN} ;; f:: add $r0.3 = $r0.3, $r0.5 | {RETURN} ;;"
    )
    times = [1, 1000, 7000, 4000, 7000, 1000, 1]
    assert run.counts == {(0, "f", 0): 4000} | {(0, "run", i): n for i, n in enumerate(times)}
    assert run.result == 4 * sum(range(1000))
    assert run.cycles == 1 + 1000 + 3 * 7000 + 2 * 4000 + 7000 + 3 * 1000 + 4
