"""A short branch in a full packet must still reach its target when the code between them grows."""

import pytest

from tests.hexagon.judge import hexagon
from tests.hexagon.support import function, packets, read, same_run
from vliwsched.check import check_program

FULL = "{ p0 = cmp.eq(r0,#7); if (p0.new) jump:nt .Lfar; r8 = r9; r9 = r10; r10 = r8 }"
"""Four words, with the compound; its moves are a rotation, so none can leave."""
GROWS = "{ r0 = add(r0,#1); r1 = add(r1,#1) }\n{ r11 = memw(r29+#0); r12 = memw(r29+#4) }"
"""Three words in two packets, or four in one, where the loads leave no room for the duplex."""
FENCE = "// vliwsched: off\nr13 = r12\n// vliwsched: on"


def program(spare_words):
    """The target is ``spare_words`` short of the farthest that the compound reaches."""
    growing = 6
    filler = 255 - spare_words - 4 - 4 * growing
    lines = ["r0 = #1", "r1 = #2", FENCE, FULL]
    for n in range(growing):
        lines += [GROWS, f"if (p0) jump .Lnext{n}", f".Lnext{n}:"]
    lines += ["r0 = mpyi(r0,r1)"] * filler
    return function("\n".join([*lines, ".Lfar:", GROWS, "jumpr r31"]))


@pytest.mark.parametrize("level", [1, 2, 3])
@pytest.mark.parametrize("spare_words", [0, 2, 9])
def test_only_as_many_blocks_grow_as_the_branch_allows(spare_words, level):
    text = program(spare_words)
    after = same_run(text, level=level)
    assert len(packets(after)) < len(packets(text)) - min(spare_words, 6)


def test_check_refuses_a_text_whose_branch_is_out_of_reach():
    text = program(0)
    grown = text.replace("r1 = add(r1,#1) }\n{ r11", "r1 = add(r1,#1); r11")
    assert check_program(read(text), read(text), hexagon()) == []
    (fault,) = check_program(read(text), read(grown), hexagon())
    assert "may not reach" in str(fault)
