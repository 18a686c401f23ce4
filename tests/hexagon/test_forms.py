"""Every row of the instruction table, against llvm-mc."""

import random
import re

import pytest

from tests.hexagon.judge import TOOLS, assembler_words, hexagon, instance, our_words, scalar_forms
from tests.tools import need
from vliwsched.isa.hexagon.forms import all_forms
from vliwsched.isa.hexagon.meaning import decode

FILLERS = (
    "",
    "; r24=asl(r24,#1); r25=asl(r25,#1)",
    "; r24=memw(r24+#0); r25=memw(r25+#0)",
    "; r24=add(pc,##far@PCREL)",
    "; memw(r24+#0)+=r25",
    "; memw(r24+#0)=r25",
    "; callr r24",
)
"""Between them, these take each set of slots away."""


def spelt(form, immediate=None):
    """Return an instance with distinct registers, and the producers of its `.new` operands."""
    for seed in range(100):
        text = instance(form, random.Random(seed), range(8, 16), range(2, 4), immediate)
        names = re.findall(r"\b[rp]\d+", re.sub(r"r(\d+):(\d+)", r"r\1 r\2", text))
        if len(set(names)) == len(names) or ("X" in form.row and decode(text)):
            break
    for name in re.findall(r"(\w+)\.new", text):
        text += f"; {name}=r26" if name[0] == "r" else f"; {name}=cmp.eq(r26,r27)"
    return text


def edge(which):
    def immediate(field):
        if field.extension in ("always", "gp"):
            return "##far" if field.extension == "always" else "#near"
        values = {"low": field.low, "high": field.high}
        if field.extension == "if needed":
            values |= {"below": field.low - field.step, "above": field.high + field.step}
            values |= {"forced": "#0", "symbol": "far"}
        return f"#{values.get(which, field.high)}"

    return immediate


def disagreements(packets, core=68):
    ours = [our_words(packet, core) for packet in packets]
    pairs = zip(packets, assembler_words(packets, core), ours, strict=True)
    return [
        (packet, theirs, ours)
        for packet, theirs, ours in pairs
        if theirs != (ours if isinstance(ours, int) else None)
    ]


def test_each_row_assembles_to_the_words_we_expect():
    need(*TOOLS)
    edges = ("low", "high", "below", "above", "forced", "symbol")
    packets = sorted({f"{{ {spelt(form, edge(e))} }}" for form in scalar_forms() for e in edges})
    assert all(isinstance(our_words(packet), int) for packet in packets)
    assert disagreements(packets) == []


def test_each_row_has_the_slots_that_the_assembler_gives_it():
    need(*TOOLS)
    texts = [spelt(form, edge("high")) for form in scalar_forms()]
    assert disagreements([f"{{ {text}{filler} }}" for text in texts for filler in FILLERS]) == []


def test_l2fetch_shares_a_packet_with_the_rows_that_the_assembler_allows():
    need(*TOOLS)
    texts = [spelt(form, edge("high")) for form in scalar_forms() if "dfmpyl" not in form.row]
    assert disagreements([f"{{ {text}; l2fetch(r24,r25) }}" for text in texts]) == []


def test_each_row_feeds_the_new_value_readers_that_the_assembler_allows():
    need(*TOOLS)
    packets = []
    for form in scalar_forms():
        text = spelt(form, edge("high"))
        for name in decode(text.split(";")[0]).writes:
            if name[0] == "p":
                packets.append(f"{{ {text}; if ({name}.new) r24=r25 }}")
            elif name[0] == "r" and name not in ("r29", "r30", "r31"):
                packets.append(f"{{ {text}; memw(r24+#0)={name}.new }}")
                packets.append(f"{{ {text}; if (cmp.eq({name}.new,#0)) jump:t L }}")
    assert disagreements(packets) == []


def test_each_row_that_the_assembler_knows_to_set_usr_is_sticky():
    need(*TOOLS)
    texts = [spelt(form, edge("high")) for form in scalar_forms() if form.kind != "control"]
    texts = [text for text in texts if assembles_beside_a_control_transfer(text)]
    words = assembler_words([f"{{ {text}; usr=r24 }}" for text in texts])
    setters = [text for text, count in zip(texts, words, strict=True) if count is None]
    assert len(setters) > 100
    assert [text for text in setters if not hexagon().parse(text.split(";")[0]).sticky] == []


def assembles_beside_a_control_transfer(text):
    return isinstance(our_words(f"{{ {text}; m0=r24 }}"), int)


@pytest.mark.parametrize("core", [60, 62, 65, 66, 73])
def test_a_core_has_the_rows_that_the_assembler_gives_it(core):
    """The audio instructions are left out: a flag of the assembler gives them to any core."""
    need(*TOOLS)
    forms = [form for form in all_forms() if form.cores.start != 67 or "fpu" in form.flags]
    assert disagreements([f"{{ {spelt(form, edge('high'))} }}" for form in forms], core) == []
