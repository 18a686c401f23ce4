"""A machine file with semantics: what derives from `does`, the rewrites, and the simulator."""

import re
from pathlib import Path

import pytest

import vliwsched
from tests.custom.test_description import load
from vliwsched.jobs.abilities import abilities
from vliwsched.jobs.run import run_inputs
from vliwsched.jobs.sources import open_source
from vliwsched.program.operation import SELECT, Access, Guard
from vliwsched.semantics.linear import Linear
from vliwsched.support.errors import InputError
from vliwsched.support.invocation import Invocation

PATH = Path(__file__).parents[2] / "examples" / "quartet.toml"
QUARTET = PATH.read_text()


@pytest.fixture
def dialect(tmp_path):
    return load(tmp_path, QUARTET)


def program(body, data=""):
    code = "".join(f"{line.strip()}\n" for line in body.split(";"))
    return f".type run, @function\n.globl run\nrun:\n{code}ret\n.data\n{data}\n"


def run(tmp_path, body, data="", machine=QUARTET, level=0):
    (tmp_path / "core.toml").write_text(machine)
    (tmp_path / "test.s").write_text(program(body, data))
    sources = [open_source(tmp_path / "test.s")]
    done, warnings = run_inputs(sources, tmp_path / "core.toml", level, Invocation())
    assert warnings == []
    return done


def test_an_operation_derives_from_what_it_does(dialect):
    parse = dialect.matcher.parse
    op = parse("ld r1, [r2++]")
    assert (op.access, op.inputs) == (Access(Linear.of("r2"), 4, True, False), ())
    assert dict(zip(op.writes, op.values, strict=True)) == {"r1": None, "r2": Linear.of("r2", 4)}
    assert parse("ld r1, [r2, r3]").access.address == Linear((("r2", 1), ("r3", 4)))
    assert parse("shl r1, r2, #35").values == (Linear((("r2", 8),)),)
    assert parse("mov d1, d2").values == (Linear.of("r4"), Linear.of("r5"))
    assert parse("sel r1, p0, r2, r3").function == SELECT
    assert (parse("call f").writes, parse("call f").branch[:2]) == (("r31",), ("call", "f"))
    assert (parse("ret").reads, parse("b r1").branch.kind) == (("r31",), "indirect")
    op = parse("adds r1, r2, r3")
    assert (op.reads, op.writes, op.sticky) == (("r2", "r3"), ("r1",), ("ovf",))


def test_only_forms_with_one_meaning_share_a_function(dialect):
    texts = [
        f"{name} r1, r2, r3"
        for name in ["and", "or", "xor", "shl", "shr", "sar", "add2", "adds", "mul", "dot2"]
    ]
    texts += [f"{name} r1, [r2, #0]" for name in ("ld", "ldh", "ldb")] + ["ld d1, [r2, #0]"]
    names = [dialect.matcher.parse(text).function for text in texts]
    assert len(set(names)) == len(names)
    assert dialect.matcher.parse("and r1, r2, #3").function == names[0]


@pytest.mark.parametrize(
    ("text", "method", "arguments", "expected"),
    [
        ("add r1, r1, r2", "rename", ({"r1": "r7"}, {}), "add r1, r7, r2"),
        ("(!p0) add r1, r2, #1", "rename", ({"p0": "p2"}, {}), "(!p2) add r1, r2, #1"),
        ("ld r1, [r2++]", "rename", ({"r2": "r7"}, {}), None),
        ("mov d0, d1", "rename", ({"r2": "r6", "r3": "r7"}, {}), "mov d0, d3"),
        ("mov d0, d1", "rename", ({"r2": "r6"}, {}), None),
        ("ld r1, [r2, #8]", "displace", (-20,), "ld r1, [r2, #-12]"),
        ("ld r1, [r2, #8]", "displace", (504,), None),
        ("ld r1, [r2++]", "displace", (4,), None),
        ("ld r1, [r2, #8]", "speculate", (), None),
        ("adds r1, r2, r3", "speculate", (), None),
        ("mul r1, r2, r3", "speculate", (), "mul r1, r2, r3"),
        ("(p1) b there", "invert", ("here",), "(!p1) b here"),
        ("b there", "invert", ("here",), None),
        (None, "copy", (("r2", "r3"), ("r4", "r5")), "mov d1, d2"),
        (None, "copy", (("p0",), ("p1",)), None),
        (None, "add", ("r1", None, 7), "mov r1, #7"),
        (None, "add", ("r1", None, 700), "movl r1, #700"),
        (None, "add", ("r1", "r2", 700), None),
        (None, "select", (("r1",), Guard("p0", False), ("r2",), ("r3",)), "sel r1, p0, r3, r2"),
    ],
)
def test_rewrites_are_found_among_the_forms(dialect, text, method, arguments, expected):
    rewriter = dialect.rewriter(dialect.read(program(""), "test.s"))
    made = getattr(rewriter, method)(*[dialect.matcher.parse(text)] if text else (), *arguments)
    assert (made and str(made)) == expected


def without(*forms):
    return "\n".join(line for line in QUARTET.splitlines() if not line.startswith(forms))


def test_a_missing_operation_is_made_from_another_or_named(tmp_path):
    dialect = load(tmp_path, without('"mov rd, ra"', '"sel', '"b label"'))
    rewriter = dialect.rewriter(dialect.read(program(""), "test.s"))
    assert str(rewriter.copy(("r1",), ("r2",))) == "add r1, r2, #0"
    said = dict(abilities(dialect))["-O2, -O3"]
    assert "a jump" in said and "a select" not in said and "a copy" not in said
    unguarded = load(tmp_path, without('"sel', "guards"))
    assert "a select" in dict(abilities(unguarded))["-O2, -O3"]
    bare = QUARTET[: QUARTET.index("[convention]")] + QUARTET[QUARTET.index("[instructions]") :]
    assert "no [convention]" in dict(abilities(load(tmp_path, bare)))["run"]
    with pytest.raises(InputError, match=r"no \[convention\]"):
        run(tmp_path, "mov r0, #1", machine=bare)


DATA = "t: .word 0x7fff8000, 0x0001ffff, 3, -4"


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("ld d1, [r9, #0]; add2 r0, r2, r3", 0x7FFF8000),
        ("ld r1, [r9++]; ld r2, [r9++]; dot2 r0, r1, r2", 0x7FFF + 0x8000),
        ("mov r1, #3; ld r0, [r9, r1]", 2**32 - 4),
        ("ld r2, [r9, #4]; mac d0, r2, r2; mov r0, r1", 3),
        ("mov r2, #-3; mov r3, #5; mac d0, r2, r3; st [r9, #8], d0; ld r0, [r9, #12]", 2**32 - 1),
        ("ld r1, [r9, #0]; {; adds r2, r1, r1; adds r3, r0, r0; }; mov r0, ovf", 1),
        ("eq p0, r0, r0; {; (p0) mov r0, #1; (!p0) mov r0, #2; }; (!p0) st [r0, #0], r0", 1),
        ("mov r0, #5; eq p0, r0, r1; (p0) ret; mov r0, #6; (!p0) ret; mov r0, #7", 6),
        ("mov r0, #8; mov r1, #9; {; mov r0, r1; mov r1, r0; }; sub r0, r0, r1; halt", 1),
        ("ldh r0, [r9, #0]", 2**32 - 0x8000),
    ],
)
def test_the_simulator_runs_what_the_file_says(body, expected, tmp_path):
    assert run(tmp_path, "movl r9, #t;" + body, DATA).result == expected


def test_byte_order_is_the_files(tmp_path):
    big = QUARTET.replace("[syntax]", "[syntax]\nbig_endian = true")
    assert run(tmp_path, "movl r9, #t; ldh r0, [r9, #0]", DATA, big).result == 0x7FFF
    assert run(tmp_path, "movl r9, #t; ld d0, [r9, #8]", DATA, big).result == 2**32 - 4


def test_latencies_are_enforced_or_waited_for(tmp_path):
    body = "movl r9, #t; ld r1, [r9, #8]; add r0, r1, #1"
    with pytest.raises(InputError, match="whose latency is 3"):
        run(tmp_path, body, DATA, level=None)
    stalling = QUARTET.replace("interlocks = false", "interlocks = true")
    done = run(tmp_path, body, DATA, stalling, None)
    assert (done.result, done.cycles) == (4, 6)


LOOP = """movl r9, #t; mov r1, #0; mov r2, #64; mov r6, #0;
top: ld r3, [r9, #0]; add r9, r9, #4; lt p1, r3, r6; (!p1) b skip; sub r3, r6, r3;
skip: mul r3, r3, r2; add r0, r0, r3; add r1, r1, #1; lt p0, r1, r2; (p0) b top"""


@pytest.mark.parametrize("interlocks", ["true", "false"])
def test_each_level_is_faster(interlocks, tmp_path):
    machine = QUARTET.replace("interlocks = false", f"interlocks = {interlocks}")
    data = "t: .word " + ", ".join(str((n - 9) * 7) for n in range(64))
    runs = [run(tmp_path, LOOP, data, machine, level) for level in range(4)]
    assert {done.result for done in runs} == {64 * sum(abs(n - 9) * 7 for n in range(64))}
    assert runs[0].cycles > runs[1].cycles > runs[2].cycles > runs[3].cycles


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("rd = ra - rb", "rd = ra - §rc", "'rc' has no value here"),
        ("rd = ra - rb", "§ra = ra - rb", "cannot be written"),
        ("rd = ra * rb", "rd = ra * (rb§", "is missing"),
        ("rd = ra - rb", "", "nothing is assigned to 'rd'"),
        ("goto label", "goto label + 4", "can only follow goto"),
        ("rd = ra - rb", "rd = next", "needs one"),
        ("ovf = ovf | (", "ovf = (", "may only be set"),
        ("{ p = 1,", "{ d = 64,", "made of others"),
        ('link = "lr"', 'lnk = "lr"', "did you mean 'link'"),
        ('link = "lr"', 'link = "r1"', "carries an argument"),
        ('"r0..r5"', '["r0..r5", "r3"]', "'r3' stands twice"),
        ('"movl rd, #long"', '"imm rd, #long"', "where an opcode does"),
        ('"ret" ', '"nop" ', "is the nop"),
        ('"r20..r29"', '"r19..r29"', "cannot be preserved"),
        ('"r20..r29"', '"r20..r30"', "is the stack pointer"),
        ("fits = [-512, 511]", "fits = [512, 511]", "the least and the greatest"),
    ],
)
def test_a_mistake_has_its_line_and_column(old, new, cause, tmp_path):
    marked = QUARTET.replace(old, new, 1)
    with pytest.raises(InputError, match=cause) as caught:
        load(tmp_path, marked.replace("§", ""))
    assert caught.value.line == QUARTET[: QUARTET.index(old)].count("\n") + 1
    if "§" in new:
        assert caught.value.column == marked.splitlines()[caught.value.line - 1].index("§") + 1


def test_a_nop_takes_a_place_in_its_bundle(tmp_path):
    code = "{ mov r0, #1\n mov r1, #2\n mov r2, #3\n mul r3, r4, r5\n nop }\nnop"
    (tmp_path / "in.s").write_text(program(code))
    (fault,) = vliwsched.verify(tmp_path / "in.s", tmp_path / "in.s", PATH)
    assert "with its nops" in str(fault)
    for level in 0, 1:
        scheduled = vliwsched.schedule(tmp_path / "in.s", PATH, level=level)
        (tmp_path / "out.s").write_text(scheduled.text)
        assert not scheduled.warnings
        assert not vliwsched.verify(tmp_path / "in.s", tmp_path / "out.s", PATH)


FAR = """@pad = global [40000 x i8] zeroinitializer
@cell = global i32 5
define i32 @run() {
  %a = load volatile i32, ptr @cell
  store volatile i8 1, ptr getelementptr (i8, ptr @pad, i32 33000)
  %b = xor i32 %a, 305450479
  ret i32 %b
}
"""


def in_two_parts(tmp_path, high, low):
    """Quartet, with immediates of 16 bits at most."""
    forms = '"lui rd, #half" = "alu: rd = half << 16"\n"ori rd, ra, #half" = "alu: rd = ra | half"'
    text = re.sub(r'"movl .*', forms, QUARTET).replace("-512, 511", "-32768, 32767")
    text = text.replace('long = "immediate"', "half = { fits = [0, 65535] }")
    operators = f'[syntax]\noperators = {{ "%hi" = "{high}", "%lo" = "{low}" }}'
    (tmp_path / "core.toml").write_text(text.replace("[syntax]", operators))
    (tmp_path / "far.ll").write_text(FAR)
    return vliwsched.schedule(tmp_path / "far.ll", tmp_path / "core.toml", level=2)


@pytest.mark.parametrize(
    ("high", "low", "join"),
    [
        ("x[31:16]", "u16(x)", "ori"),
        ("u32(x) >> 16", "x & 0xffff", "ori"),
        ("u16(x + 0x8000 >> 16)", "s16(x)", "add"),
    ],
)
def test_an_address_is_built_from_two_operators(high, low, join, tmp_path):
    scheduled = in_two_parts(tmp_path, high, low)
    assert re.search(join + r" .*%lo\(cell\)", scheduled.text)
    assert vliwsched.run(scheduled).result == 5 ^ 305450479


def test_parts_that_do_not_add_up_make_no_address(tmp_path):
    with pytest.raises(InputError, match="for any address"):
        vliwsched.run(in_two_parts(tmp_path, "x[31:16]", "s16(x)"))
