"""What each instruction reads, writes and computes; qemu judges the whole table."""

import random
import re

import pytest

from tests.hexagon.judge import hexagon, instance
from tests.hexagon.support import function, toolchain
from vliwsched.asm.expressions import Value, evaluate
from vliwsched.isa.hexagon.forms import all_forms
from vliwsched.isa.hexagon.meaning import decode
from vliwsched.program.operation import MEMORY, SELECT, Guard
from vliwsched.semantics.linear import Linear, signed


def parse(text):
    return hexagon().parse(text)


@pytest.mark.parametrize(
    ("text", "reads", "writes"),
    [
        ("r1:0 += mpyu(r3,r8)", "r0 r1 r3 r8", "r0 r1"),
        ("if (!p1) r0 = add(r2,#1)", "r2 p1", "r0"),
        ("r12 = insert(r2,#2,#0)", "r12 r2", "r12"),
        ("R0.H = #HI(table)", "r0", "r0"),
        ("r17,p3 = sfrecipa(r23,r3)", "r23 r3", "r17 p3"),
        ("r0 = memub(r27++#1)", "r27", "r0 r27"),
        ("r0 = memw(r1=##table)", "", "r0 r1"),
        ("r0 = memw(gp+#table)", "gp", "r0"),
        ("r0 = memw(r1++I:circ(m1))", "r1 m1 cs1", "r0 r1"),
        ("p3:0 = r4", "r4", "p0 p1 p2 p3"),
        ("allocframe(#24)", "r29 r30 r31", "r29 r30"),
        ("lr:fp = dealloc_return(fp):raw", "r30", "r29 r30 r31"),
        ("loop1(.L1,r2)", "r2", "sa1 lc1"),
        ("callr r3", "r3", "r31"),
    ],
)
def test_registers(text, reads, writes):
    op = parse(text)
    assert (set(op.reads), set(op.writes)) == (set(reads.split()), set(writes.split()))


def test_one_computation_has_one_function_and_the_same_inputs():
    for texts in (
        ["r0 = add(r1,r2)", "if (p0) r0 = add(r1,r2)", "if (!p1.new) r3=add(r1, r2)"],
        ["r0 = memh(r1+#2)", "r0 = memh(r1++#4)", "if (p0) r0 = memh(r1+r2<<#1)", "r0=memh(##a)"],
        ["memw(r0) = r1", "memw(r2++#4) = r1.new", "if (p0.new) memw(r0+#8) = r1"],
        ["p0 = cmp.gt(r1,r2)", "p1 = cmp.lt(r2,r1)", "if (cmp.gt(r1,r2.new)) jump:t a"],
    ):
        assert len({(parse(text).function, parse(text).inputs) for text in texts}) == 1
    assert parse("r0 = memh(r1)").function != parse("r0 = memuh(r1)").function
    assert parse("memh(r1) = r0").function != parse("memh(r1) = r0.h").function
    assert parse("r0 = cmp.eq(r1,r2)").function != parse("p0 = cmp.eq(r1,r2)").function
    assert parse("r0 = mux(p1,#3,r2)").function == SELECT


def test_addresses():
    table = (("table", 1),)
    assert parse("r0 = memw(r1+r2<<#2)").access.address == Linear((("r1", 1), ("r2", 4)))
    assert parse("r0 = memb(r1<<#1+##table+3)").access.address == Linear((("r1", 2),), table, 3)
    assert parse("memd(r1++#-8) = r3:2").access[:4] == (Linear.of("r1"), 8, False, True)
    assert parse("memh(r1+#2) |= r0").access[:4] == (Linear.of("r1", 2), 2, True, True)
    assert parse("r0 = add(pc,##table@PCREL+4)").values == (Linear((), table, 4),)


@pytest.mark.parametrize(
    "text",
    ["r0 = add(pc,#8)", "r0 = ##a@PCREL", "r0 = r32", "r2:1 = r5:4", "r0 = asl(r1,#32)",
     "r0 = memw(r1+#2)", "r0 = memw(r0++#4)", "memw(r0) = r0.new", "r0 = add(r1.new,r2)",
     "jump .+8", "if (p0.new) call f", "r0 = #1/0", "r0 = #(", "r0 = #1<<9999999999", "r0 =", ""],
)  # fmt: skip
def test_what_has_no_form_is_not_guessed(text):
    assert decode(text) is None


def test_expressions_have_the_assemblers_precedence():
    assert evaluate("1+2<<3|1", {}) == Value((), 18)
    assert evaluate("-(N*010)+0b11+a-b", {"N": 2}) == Value((("a", 1), ("b", -1)), -13)


@pytest.mark.parametrize(
    ("text", "bypassed", "spelt"),
    [
        ("if (p0) jump a", ("p0",), "if (p0.new) jump:nt a"),
        ("if (!p0.new) jump:t a", (), "if (!p0) jump:t a"),
        ("if (p1) dealloc_return", ("p1",), "if (p1.new) dealloc_return:nt"),
        ("if (p0.new) lr:fp=dealloc_return(fp):t:raw", (), "if (p0) lr:fp=dealloc_return(fp):raw"),
        ("if (p0) memw(r0) = r1", ("p0", "r1"), "if (p0.new) memw(r0) = r1.new"),
        ("r0 = memw(r1)", (MEMORY,), "r0 = memw(r1)"),
        ("memw(r0) = r1", ("r0",), None),
        ("memd(r0) = r3:2", ("r2",), None),
        ("memw(r0) += r1", (MEMORY,), None),
        ("if (p0) call a", ("p0",), None),
        ("if (cmp.eq(r0.new,#0)) jump:t a", (), None),
    ],
)  # fmt: skip
def test_bypass_forms(text, bypassed, spelt):
    op = hexagon().with_bypass(parse(text), bypassed)
    assert (op and (op.text, op.bypassed)) == (spelt and (spelt, bypassed))


def test_a_guard_does_not_read_the_target():
    assert parse("if (!p2) r0 = #1").guard == Guard("p2", False)
    assert parse("if (!p2) r0 = #1").reads == ("p2",)


def linear_instances():
    rng = random.Random(5)
    for form in all_forms():
        for _ in range(0 if form.mode or form.row[0] == "?" else 4):
            text = instance(form, rng, range(2, 12))
            op = decode(text)
            general = op and all(re.fullmatch(r"r\d|r1[01]", n) for n in op.reads + op.writes)
            if general and op.values and not any(value.symbols for value in op.values):
                yield op


def test_linear_values_are_what_qemu_computes():
    """The program returns the number of the first instruction whose value is not ours."""
    rng, lines, ops = random.Random(6), [], list(linear_instances())
    for number, op in enumerate(ops, 1):
        state = {name: signed(rng.getrandbits(32)) for name in op.reads}
        lines += [f"{name} = ##{value}" for name, value in state.items()]
        lines += [op.text, f"r0 = #{number}"]
        for name, value in zip(op.writes, op.values, strict=True):
            expected = signed(value.constant + sum(state[r] * n for r, n in value.registers))
            lines += [f"p0 = cmp.eq({name},##{expected})", "if (!p0) jumpr r31"]
    run = toolchain().run(function("\n".join([*lines, "r0 = #0", "jumpr r31"])))
    assert len(ops) > 100
    assert run.result == "00000000", ops[int(run.result, 16) - 1].text
