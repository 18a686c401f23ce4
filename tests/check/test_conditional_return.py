"""The checker knows the stack pointer past a return that is not taken, with no split into cases."""

from tests.hexagon.judge import hexagon
from tests.hexagon.support import function, read
from vliwsched.check.original import Point
from vliwsched.check.setting import Setting


def test_the_frame_is_still_there_past_a_conditional_return():
    program = read(function("allocframe(#16)\nL: if (p0) dealloc_return\njump L"))
    setting = Setting(program.functions[0], hexagon(), program, False)
    before = setting.state(1)
    point = Point(setting.graph, setting.executor(), 1, before)
    assert point.run()[0].registers["r29"] != before.registers["r29"]
    assert point.child(1).state.registers["r29"] == before.registers["r29"]
