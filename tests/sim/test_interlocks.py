"""A machine with interlocks stalls where one without them goes wrong."""

from pathlib import Path

import pytest

from tests.random_trials import random_trial
from tests.random_vex import Shape, random_program
from tests.sim.running import run_bundles
from vliwsched import schedule_text
from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import load_machine
from vliwsched.sim import simulate
from vliwsched.support.errors import InputError

LOAD, USE = "ldw $r0.4 = 0[$r0.1]", "add $r0.5 = $r0.4, 1"
SLOW_STORE = {"classes.store.latency": 4}
BLOCKING = {"units.MUL": 1, "classes.multiply.busy": 4}


@pytest.mark.parametrize(
    ("first", "second", "machine", "stall"),
    [
        (LOAD, USE, {}, 2),
        (LOAD, f"next: | {USE}", {}, 2),
        (f"{LOAD} | goto next", f"next: | {USE}", {"classes.load.latency": 6}, 5),
        ("stw 0[$r0.1] = $r0.1", LOAD, SLOW_STORE, 3),
        ("mpyll $r0.4 = $r0.1, 3", "next: | mpyll $r0.5 = $r0.1, 3", BLOCKING, 3),
    ],
)
def test_a_stall_costs_what_the_empty_bundles_would(first, second, machine, stall):
    tight, padded = (f"{first} ;; {';; ' * n}{second} ;;" for n in (0, stall))
    with pytest.raises(InputError):
        run_bundles(tight, machine=machine)
    waiting = {**machine, "interlocks": True}
    assert run_bundles(tight, machine=waiting).cycles == 3 + stall
    if "goto" not in first:
        assert run_bundles(padded, machine=waiting).cycles == 3 + stall


def test_the_caller_waits_for_the_result():
    machine = {"interlocks": True, "classes.load.latency": 5}
    run = run_bundles("stw 0[$r0.1] = $r0.1 ;; ldw $r0.3 = 0[$r0.1] ;;", machine=machine)
    assert run.result != 0 and run.cycles == 1 + 5


def test_a_hot_loop_stalls_in_each_turn():
    body = f"""mov $r0.3 = 4000 ;; again: | {LOAD} | add $r0.3 = $r0.3, -1 ;;
        {USE} | cmpne $b0.0 = $r0.3, 0 ;; br $b0.0, again ;;"""
    assert run_bundles(body, machine={"interlocks": True}).cycles == 1 + 4000 * (3 + 2 + 1) + 1


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 5, 7, 49])
def test_random_schedules_run(seed, tmp_path):
    trial = random_trial(seed, tmp_path)
    path = tmp_path / "waits.toml"
    path.write_text(f'extends = "{Path(trial.machine).name}"\ninterlocks = true\n')
    done = schedule_text(trial.text, path, level=(seed + 1) % 4, memory=trial.memory)
    dialect = dialect_for(load_machine(path))
    run = simulate([dialect.read(done.text, "a.s")], dialect, max_cycles=5_000_000)
    assert (run.result, run.output) == trial.expected and done.warnings == []
    blocks = [block for function in done.report["functions"] for block in function["blocks"]]
    assert all(block["bound"] <= block["after"] for block in blocks)


@pytest.mark.parametrize("seed", range(6))
def test_no_run_gets_slower(seed):
    """The input is scheduled for short latencies, so that it stalls across its edges."""
    slow = {"classes.load.latency": 4, "classes.multiply.latency": 3, **BLOCKING}
    machine = load_machine("vex-4", {"interlocks": True, **slow})
    hasty = load_machine("vex-4", {"classes.load.latency": 1, "classes.multiply.latency": 1})
    text = random_program(seed, Shape(size=10, branches=3.0))
    dialect, runs = dialect_for(machine), []
    for target, level in (hasty, 1), (machine, 1), (machine, 2):
        done = schedule_text(text, target, level=level)
        text = done.text
        assert done.warnings == []
        runs.append(simulate([dialect.read(text, "a.s")], dialect, max_cycles=5_000_000))
    assert len({run.result for run in runs}) == 1
    assert runs[0].cycles >= runs[1].cycles >= runs[2].cycles
