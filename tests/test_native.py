"""What mypyc compiles behaves as its source does."""

import ast
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import vliwsched
from vliwsched.support.native import compiled_modules

ROOT = Path(__file__).parents[1]
FOLDERS = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["vliwsched"]["mypyc"]
LISTED = [f"vliwsched/{folder}/{name}" for folder in FOLDERS for name in FOLDERS[folder].split()]
compiled = pytest.mark.skipif(
    not (compiled_modules() or (os.environ.get("CI") and not os.environ.get("VLIWSCHED_PURE"))),
    reason="mypyc's library is not built, or is older than its source",
)
COUNT = "from vliwsched.support.native import compiled_modules; print(len(compiled_modules()))"
JOBS = """
import json, vliwsched
from tests.hexagon import random_code
from tests.loops.random_loops import random_loop
from tests.random_trials import random_trial

def show(text, target, level, name="t.s"):
    try:
        done = vliwsched.schedule_text(text, target, level=level, name=name)
        print(json.dumps([done.text, done.report["functions"], done.warnings]))
    except vliwsched.InputError as error:
        print(ascii(str(error)))

for seed in range(4):
    trial = random_trial(seed, SCRATCH)
    cases = [(trial.text, trial.machine), (random_loop(seed), "vex-4")]
    for text, target in (*cases, (random_code.random_program(seed), "hexagon-v68")):
        show(text, target, 2 + seed % 2)
        show(".rept 2\\n\\n.endr\\n" + text, target, 2)  # each line now has an origin
        show(".rept 2\\n\\n.endr\\n" + text[: len(text) // 2], target, 1)
show(open("examples/sum.S").read(), "rv32im-dual", 3, "examples/sum.S")
show(open("examples/c6000_dot.s").read(), "c64x", 3)
"""


def python(code, folder=ROOT, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code],
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


def nodes():
    for name in LISTED:
        for node in ast.walk(ast.parse((ROOT / f"{name}.py").read_text(encoding="utf-8"))):
            yield name, node


def test_nothing_is_used_that_compiled_code_would_do_otherwise():
    words = {"cached_property", "__file__", "RecursionError"}
    assert [(name, node.id) for name, node in nodes() if getattr(node, "id", "") in words] == []


def test_no_line_is_a_bare_int():
    typed = [(name, node) for name, node in nodes() if getattr(node, "annotation", None)]
    lines = [
        (name, ast.unparse(node.annotation))
        for name, node in typed
        if (getattr(node, "arg", "") or ast.unparse(node.target)).endswith(("_line", ".line"))
        or (getattr(node, "arg", "") or ast.unparse(node.target)) == "line"
    ]
    assert len(lines) > 10
    assert [entry for entry in lines if entry[1] == "int"] == []


@compiled
def test_every_listed_module_is_compiled_and_imports():
    names = [name.replace("/", ".") for name in LISTED]
    assert sorted(compiled_modules()) == sorted(names)
    code = f"import importlib\nfor n in {names}: print(importlib.import_module(n).__file__)"
    assert [path for path in python(code) if path.endswith(".py")] == []


@compiled
def test_both_builds_give_the_same_text_reports_and_messages(tmp_path):
    code = f"SCRATCH = {str(tmp_path)!r}\n{COUNT}\n{JOBS}"
    fast, plain = python(code), python(code, VLIWSCHED_PURE="1")
    assert (fast[0], plain[0]) == (str(len(LISTED)), "0")
    assert fast[1:] == plain[1:]


@compiled
def test_an_edit_in_a_checkout_is_not_hidden(tmp_path):
    package = Path(vliwsched.__file__).parent
    shutil.copytree(package, tmp_path / "vliwsched", ignore=shutil.ignore_patterns("__pycache__"))
    assert python(COUNT, tmp_path) == [str(len(LISTED))]
    (tmp_path / f"{LISTED[0]}.py").touch()
    assert python(COUNT, tmp_path) == ["0"]
    (tmp_path / "vliwsched/support/capsule.c").unlink()  # as in an installed package
    assert python(COUNT, tmp_path) == [str(len(LISTED))]


@pytest.mark.parametrize("target", ["vex-4", "hexagon-v68"])
def test_a_job_leaves_none_of_its_code_to_the_cycle_collector(target):
    code = f"""
import gc, vliwsched
from tests.hexagon.random_code import random_program
from tests.loops.random_loops import random_loop
from vliwsched.program.model import Block
gc.disable()
for seed in range(4):
    text = random_loop(seed) if {target!r} == "vex-4" else random_program(seed)
    vliwsched.schedule_text(text, {target!r}, level=2)
print(sum(isinstance(each, Block) for each in gc.get_objects()))
"""
    assert python(code) == ["0"]


@compiled
@pytest.mark.skipif(os.name != "posix", reason="it needs a timer's signal")
def test_an_interrupt_in_a_long_multiplication_is_an_exception():
    code = """
import signal
from vliwsched.semantics.linear import Linear
huge = (1 << 2_000_000) - 1
signal.signal(signal.SIGALRM, signal.default_int_handler)
try:
    signal.setitimer(signal.ITIMER_REAL, 0.02)
    for _ in range(1000):
        Linear().plus(Linear(constant=huge), huge)
except KeyboardInterrupt:
    print("interrupted")
"""
    assert python(code) == ["interrupted"]
