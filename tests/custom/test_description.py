"""What each key of `[syntax]` and `[instructions]` means, and how mistakes are reported."""

import pytest

from tests.custom.test_trio import TRIO
from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import load_machine
from vliwsched.program.operation import Access, Guard
from vliwsched.semantics.linear import Linear
from vliwsched.support.errors import InputError

DSP = """
dialect = "custom"
issue_width = 2
interlocks = true
units = { ALU = 2 }
classes = { alu = { unit = "ALU" }, short = { unit = "ALU" } }

[syntax]
comments = "//"
registers = { r = "$r0..$r7", d = "d0..d3", q = "q0", p = "p0..p1", status = ["flags", "sat"] }
overlaps = { q0 = "d0..d1", "d0..d3" = "$r0..$r7" }
guards = { "if (pg)" = true, "if (!pg)" = false }

[syntax.operands]
rd = { writes = "r" }
ra = { reads = "r" }
rx = { reads = "r", writes = "r" }
dd = { writes = "d" }
qa = { reads = "q" }
pg = { reads = "p" }
imm = "immediate"
tiny = { range = [0, 7] }
label = "label"

[instructions]
"rd = #imm" = { class = "alu", value = "imm" }
"rd = #tiny" = { class = "short", value = "tiny" }
"dd = fold(qa)" = { class = "alu", sticky = "sat" }
"cmp ra, #imm" = { class = "alu", writes = "flags" }
"rd = mem(rx++)" = { class = "alu", load = "rx", size = 4, value = { rx = "rx + 4" } }
"rd = mem(ra + #imm)" = { class = "alu", load = "ra + imm", size = 4 }
"swap rx, [ra]" = { class = "alu", load = true, store = true }
"goto label" = { class = "alu", branch = "jump" }
"""


def load(tmp_path, text):
    (tmp_path / "core.toml").write_text(text)
    return dialect_for(load_machine(tmp_path / "core.toml"))


@pytest.fixture
def parse(tmp_path):
    return load(tmp_path, DSP).matcher.parse


def test_overlapping_registers_are_their_parts(parse):
    op = parse("D3 = fold( q0 )")
    assert op.reads == ("$r0", "$r1", "$r2", "$r3")
    assert (op.writes, op.sticky) == (("$r6", "$r7"), ("sat",))


def test_implicit_results_and_post_increment(parse):
    assert parse("cmp $r1, #3").writes == ("flags",)
    op = parse("$r1 = mem($r2++)")
    assert op.access == Access(Linear.of("$r2"), 4, loads=True, stores=False)
    assert dict(zip(op.writes, op.values, strict=True)) == {"$r1": None, "$r2": Linear.of("$r2", 4)}
    assert parse("$r2 = mem($r2++)") is None
    assert parse("swap $r1, [$r2]").access == Access(None, 1, loads=True, stores=True)


def test_guards(parse):
    op = parse("if (!p1) goto out")
    assert (op.guard, op.reads, op.branch.conditional) == (Guard("p1", False), ("p1",), True)
    assert not parse("goto out").branch.conditional


def test_the_most_specific_form_wins(parse):
    assert [parse(f"$r0 = #{n}").kind for n in ("7", "8", "x")] == ["short", "alu", "alu"]


def test_only_unambiguous_immediates_are_numbers(parse):
    assert parse("$r0 = #2 * (x + 0x10) - 1").values == (Linear((), (("x", 2),), 31),)
    for text in ("010", "1 << 2 + 1", "0x100000000", "x / 2"):
        assert parse(f"$r0 = #{text}").values[0].symbols == ((text.replace(" ", ""), 1),)
    for text in ("$r1", "(1", "1 2", "$r99", "(" * 150 + "1" + ")" * 150):
        assert parse(f"$r0 = #{text}") is None


def test_narrow_addresses_may_wrap_around(tmp_path):
    parse = load(tmp_path, DSP.replace("[syntax]", "[syntax]\naddress_bits = 16")).matcher.parse
    assert parse("$r0 = mem($r1 + #-4)").access.address == Linear.of("$r1", -4)
    assert parse("$r0 = mem($r1 + #0xfffc)").access.address is None
    assert parse("$r0 = mem($r1++)").values == ()


def test_a_file_can_add_an_instruction_to_another(tmp_path):
    text = 'extends = "rv32im-dual"\n[instructions]\n"andn rd, rs1, rs2" = "alu"\n'
    op = load(tmp_path, text).matcher.parse("andn zero, fp, s0")
    assert (op.reads, op.writes) == (("x8",), ())


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("comments =", "coments =", "did you mean 'comments'"),
        ('"r0..r15"', '"r15..r0"', "must count upwards"),
        ('"r0..r15"', '"r0..r999999"', "at most"),
        ('"r0..r15"', '"r0..s15"', "neither a register nor a range"),
        ('sp = "r14"', 'sp = "r16"', "'r16' is not in"),
        ('sp = "r14"', 'r1 = "r14"', "already the name"),
        ('zero = "r0"', 'overlaps = { r1 = "r2", r2 = "r1" }', "circle"),
        ('zero = "r0"', 'guards = { "(rd)" = true }', "a register that is read"),
        ('separator = ";"', 'separator = "}"', "another meaning"),
        ('close = "}", ', "", "needs 'open' and 'close'"),
        ('rd = { writes = "r" }', 'rd = { writes = "x" }', "not a file"),
        ('rd = { writes = "r" }', 'rd = { write = "r" }', "did you mean 'writes'"),
        ('imm = "immediate"', 'imm = "number"', 'must be "immediate"'),
        ('= "multiply"', '= "multipy"', "did you mean 'multiply'"),
        ('"ra + rb"', '"ra + rc"', "'rc' has no value here"),
        ('"ra + rb"', '"ra # rb"', "unexpected '#'"),
        ('load = "ra + imm", size = 4', 'load = "ra + imm"', "size' is missing"),
        ('load = "ra + imm"', 'laod = "ra + imm"', "did you mean 'load'"),
        ('branch = "return"', 'branch = "ret"', "did you mean 'return'"),
        ('"jmp label"', '"jmp ra"', "one label operand"),
        ('"mul rd, ra, rb"', '"mul rd, ra, ra"', "may stand once"),
        ('"mul rd, ra, rb"', '"mul rd, ra, r1"', "'reads' or 'writes'"),
        ('"mul rd, ra, rb"', '"mul rd, {ra}"', "syntax.bundle"),
    ],
)
def test_a_mistake_is_reported_on_its_line(old, new, cause, tmp_path):
    with pytest.raises(InputError, match=cause) as caught:
        load(tmp_path, TRIO.replace(old, new, 1))
    assert caught.value.line == TRIO[: TRIO.index(old)].count("\n") + 1


@pytest.mark.parametrize(
    ("key", "cause"), [("nop =", "needs nops"), ("bundle =", "issues together")]
)
def test_an_exposed_machine_needs_nops_and_delimiters(key, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        load(tmp_path, TRIO.replace(key, "# " + key))
