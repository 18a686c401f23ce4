"""Several processes give what one does, however they are started."""

import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
COMPARE = """
import multiprocessing, sys, vliwsched
from pathlib import Path
from tests.loops.random_hexagon import random_loops

multiprocessing.set_start_method(sys.argv[1])
kernel = Path("bench/kernels/adpcm.ll").read_text()
cases = [(kernel, "k.ll", target) for target in ("vex-4", "c64x", "rv32im-dual")]
cases.append((".rept 2\\n.endr\\n" + random_loops([1, 2]), "k.s", "hexagon-v68"))
for text, name, target in cases:
    one, two = (vliwsched.schedule_text(text, target, name=name, level=2, jobs=n) for n in (1, 2))
    assert len(one.report["functions"]) > 1, target
    assert (one.text, one.report, one.warnings) == (two.text, two.report, two.warnings), target
"""


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_workers_give_the_same_output(method):
    done = subprocess.run(
        [sys.executable, "-c", COMPARE, method],
        cwd=ROOT,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stderr
