"""The checker shares no code with what it checks."""

import subprocess
import sys
from pathlib import Path

import pytest

import vliwsched
from tests.regions.helpers import hexagon
from vliwsched.check import check_program
from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import load_machine

PACKAGE = Path(vliwsched.__file__).parent
UNTRUSTED = {"analysis", "timing", "passes", "scheduling", "codegen"}
FIR = (PACKAGE.parent / "examples/fir.s").read_text()
SUM = hexagon("""r3 = #0
    again:
    r2 = memw(r0++#4)
    r2 = mpyi(r2,r2)
    r3 = add(r3,r2)
    p0 = cmp.eq(r3,#0)
    if (!p0) jump:t again
    r0 = r3; jumpr r31""")
SCRIPT = """
import importlib, sys, types
sys.modules["vliwsched"] = package = types.ModuleType("vliwsched")
package.__path__, package.__version__ = [sys.argv[1]], ""
for name in sys.argv[2:]:
    importlib.import_module(f"vliwsched.check.{name}")
print(*(name.split(".")[1] for name in sys.modules if name.startswith("vliwsched.")))
"""


def test_it_imports_none_of_it():
    names = [path.stem for path in PACKAGE.glob("check/[!_]*.py")]
    command = [sys.executable, "-c", SCRIPT, PACKAGE, *names]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert "check" in loaded
    assert UNTRUSTED.isdisjoint(loaded)


@pytest.mark.plain
@pytest.mark.parametrize(
    ("text", "target"), [(FIR, "vex-4"), (SUM, "hexagon-v68")], ids=["vex", "hexagon"]
)
def test_it_runs_none_of_it_through_a_dialect(text, target):
    dialect = dialect_for(load_machine(target))
    texts = text, vliwsched.schedule_text(text, target, level=3).text
    original, scheduled = (dialect.read(each, "t.s") for each in texts)
    ran = set()
    sys.setprofile(lambda frame, *_: ran.add(frame.f_globals.get("__name__", "")))
    try:
        faults = check_program(original, scheduled, dialect)
    finally:
        sys.setprofile(None)
    assert faults == [] and "vliwsched.check.convention" in ran
    assert UNTRUSTED.isdisjoint(m.split(".")[1] for m in ran if m.startswith("vliwsched."))
