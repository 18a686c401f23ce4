"""Each dialect gives the smallest registers behind any spelling of a register."""

import pytest

from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import load_machine


@pytest.mark.parametrize(
    ("target", "name", "parts"),
    [
        ("vex-4", "$R0.07", ("$r0.7",)),
        ("vex-4", "b0.1", ("$b0.1",)),
        ("vex-4", "$r0.0", ()),
        ("vex-4", "$l0.1", None),
        ("vex-4", "r7", None),
        ("hexagon-v68", "SP", ("r29",)),
        ("hexagon-v68", "R17:16", ("r16", "r17")),
        ("hexagon-v68", "p3:0", ("p0", "p1", "p2", "p3")),
        ("hexagon-v68", "r2:1", None),
        ("hexagon-v68", "r32", None),
        ("rv32im-dual", "T0", ("x5",)),
        ("rv32im-dual", "zero", ()),
        ("rv32im-dual", "x32", None),
    ],
)
def test_register_parts(target, name, parts):
    assert dialect_for(load_machine(target)).register_parts(name) == parts
