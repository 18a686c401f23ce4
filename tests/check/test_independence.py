"""The checker shares no code with what it checks."""

import subprocess
import sys

import vliwsched

SCRIPT = """
import sys, types
sys.modules["vliwsched"] = package = types.ModuleType("vliwsched")
package.__path__ = [sys.argv[1]]
import vliwsched.check, vliwsched.check.simulation
print(*sys.modules)
"""


def test_it_loads_no_pass_and_no_scheduler():
    command = [sys.executable, "-c", SCRIPT, vliwsched.__path__[0]]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert "vliwsched.check.relation" in loaded
    assert not [m for m in loaded if m.startswith(("vliwsched.passes", "vliwsched.scheduling"))]
