"""Spellings, relocations, hardware loops and system instructions that no compiler writes."""

import random
import subprocess

import pytest

from tests.hexagon.judge import ASSEMBLE, TOOLS, assembler_words, hexagon, our_words
from tests.hexagon.support import function, packets, place, read, same_run, scheduled
from tests.tools import need
from vliwsched.isa.hexagon.meaning import decode

ZERO_TESTS = ["==", "!=", ">=", "<="]
SPELLINGS = [
    ("R1 : 0 = R3 :2", "r1:0 = r3:2"),
    ("r0 = # #5", "r0 = ##5"),
    ("r0 = #((((1 << 4) - 1) << 2) | (((1))))", "r0 = #61"),
    ("r0 = memw(SP + #(((4))))", "r0 = memw(r29+#4)"),
    ("r0 = memw(r1++#(4) : circ(M1))", "r0 = memw(r1++#4:circ(m1))"),
    ("IF !P0 R0.H = #1", None),
    ("if !p0 r0 = LR", "if (!p0) r0 = r31"),
    ("p0 = cmp.ge(r0,#1)", "p0 = cmp.gt(r0,#0)"),
    ("p0 = cmp.geu(r0,#5)", "p0 = cmp.gtu(r0,#4)"),
    ("p0 = cmp.geu(r0,#0)", "p0 = cmp.eq(r0,r0)"),
    ("r1:0 = LC0:SA0", "r1:0 = c1:0"),
    ("m1:0 = r1:0", "c7:6 = r1:0"),
    ("r0 = c4", "r0 = p3:0"),
    ("c8 = r0", "usr = r0"),
    ("call (far)", "call far"),
    ("r0 = add(pc,#far@pcrel)", "r0 = add(pc,##far@PCREL)"),
    ("r0 = memw(r1+#far@GOT)", "r0 = memw(r1+##far@GOT)"),
]


def assemble(text):
    """Return the object file, or None if the assembler fails."""
    need(*TOOLS)
    command = [*ASSEMBLE, "--disable-symbolication", "-o", "-"]
    done = subprocess.run(command, input=text.encode(), capture_output=True)
    return None if done.returncode else done.stdout


def meaning(text):
    op = decode(text)
    return op and (op.function, op.inputs, op.writes, op.guard, op.access, op.branch, op.words)


@pytest.mark.parametrize(("spelt", "plain"), SPELLINGS)
def test_a_spelling_means_what_it_assembles_to(spelt, plain):
    assert meaning(spelt) == (plain and meaning(plain))
    assert assemble(spelt) == (plain and assemble(plain))
    assert (decode(spelt) is None) == (plain is None)


def test_unusual_operands_merge_as_in_the_assembler():
    need(*TOOLS)
    texts = [
        "{ p0 = cmp.ge(r0,#32); if (p0.new) jump:t L }",
        "{ p0 = cmp.ge(r0,#33); if (p0.new) jump:t L }",
        "{ p0 = cmp.ge(r0,#-1); if (p0.new) jump:t L }",
        "{ p1 = cmp.geu(r0,#0); if (p1.new) jump:t L }",
        "{ p0 = cmp.eq(r0,#0xffffffff); if (p0 .new) jump:t L }",
        "{ r0 = #0xffffffff; r1 = r2 }",
        "{ r0 = r1; memw(r2) = r0 .new }",
        "{ r0 = #far@GOTREL; r1 = r2 }",
        "{ r0.h = #far@GOTREL; r1 = r2 }",
        "{ r1:0 = ##0xffffffff; r3 = r2 }",
        "{ r0 = r1; if (r2 == #0) jump:t L }",
        "{ if (r2 != #0) jump:t L; r0 = r1; jump L }",
    ]
    assert [our_words(text) for text in texts] == assembler_words(texts)


@pytest.mark.parametrize(
    "forced", ["r0 = ##0xffffffff", "r0 = add(r5,##1)", "r0 = add(r0,##-1)", "r0 = add(sp,##4)"]
)
def test_no_duplex_gets_an_extender_that_it_cannot_take(forced, tmp_path):
    need("llvm-objdump-22")

    def is_valid(text):
        (tmp_path / "a.o").write_bytes(assemble(text))
        listing = subprocess.check_output(["llvm-objdump-22", "-d", tmp_path / "a.o"])
        return b"<unknown>" not in listing

    assert not is_valid(f"{{ {forced}; r3 = memw(r2) }}")
    assert is_valid(scheduled(function(f"{forced}\nr3 = memw(r2)\nr9 = r8\njumpr r31")).text)


def test_a_number_without_an_extender_may_be_relative_to_gp():
    assert decode("r0 = memw(#4096)") is None
    assert decode("r0 = memw(gp+#8)").access.address.registers == (("gp", 1),)


@pytest.mark.parametrize("level", [1, 2, 3])
@pytest.mark.parametrize(
    "body",
    [
        "r1 = #4\njump next@PLT",
        "r1 = r2\nr8 = r9\njump next@PLT",
        "r1 = asrrnd(r2,#0)\njump next@PLT",
        "r1 = #(.Lend - .Lstart)\njump next@PLT",
        "p0 = cmp.eq(r0,#0)\nif (p0) jump .La\nr0 = add(r0,r1)\njumpr r31\n.La: jump next@PLT",
        "p0 = cmp.eq(r0,#0)\nif (p0) jump .La\njump next@PLT\n.La: jumpr r31",
        "r1 = #1\nif (p0) jump .La\nr0 = add(r0,##x@IE)\nr1 = r2\n.La: jumpr r31",
    ],
)
def test_the_assembler_accepts_what_we_make_of_relocations(body, level):
    text = ".data\n.Lstart: .word 1\n.Lend:\n" + function(body)
    assert assemble(text) and assemble(scheduled(text, level=level).text)


@pytest.mark.parametrize(
    "kept",
    ["crswap(r8,sgp0)", "r8 = ssr", "s7:6 = r9:8", "r9:8 = g1:0", "k0lock", "tlbw(r9:8,r10)",
     "dczeroa(r8)", "dccleaninvidx(r8)", "r8 = memw_locked(r9)", "memw_locked(r9,p0) = r8",
     "trap1(#3)", "rte", "isync", "dcinva(r8)", "framekey = r8",
     "{ r8 = htid; r9 = r10 }"],
)  # fmt: skip
def test_a_system_instruction_costs_its_own_packet_and_may_read_any_register(kept):
    body = f"r7 = #1\nr28 = #2\n{kept}\nr7 = #3\nr0 = #4\njumpr r31"
    done = scheduled(function(body), level=3)
    before, found, after = done.text.partition(kept)
    assert found and packets(before) == [["r7=#1", "r28=#2"]] and len(packets(after)) == 1
    (untouched,) = done.report["functions"][0]["untouched"]
    assert "unknown" not in untouched["reason"]


@pytest.mark.parametrize("level", [1, 2, 3])
def test_a_saved_and_restored_loop_goes_on(level):
    body = """r0 = #0
        r1 = #0
        loop0(.Louter,#5)
    .Louter: r5:4 = lc0:sa0
        loop0(.Linner,#3)
    .Linner: r1 = add(r1,#1)
        { r0 = add(r0,r1) }:endloop0
        r2 = #3
        sa0 = r4
        lc0 = r5
        { r0 = mpyi(r0,r2) }:endloop0
        jumpr r31"""
    assert len(packets(same_run(function(body), level=level))) < len(packets(body))


@pytest.mark.parametrize("level", [1, 2, 3])
def test_a_loop_that_the_next_function_closes_keeps_its_start(level):
    first = "r0 = #1\nloop0(.La,#4)\nr1 = #2\n.La: r0 = add(r0,r1)\nr1 = add(r1,#1)"
    text = function(first) + function("r2 = #3\n{ r0 = mpyi(r0,r2) }:endloop0\njumpr r31", "g")
    after = same_run(text, level=level)
    assert place(after, "r1=#2") < place(after, "add(r0,r1)")


def test_only_the_end_of_a_pipelined_loop_writes_p3():
    text = "p3 = sp2loop0(a,#4)\na: { nop }:endloop0\nloop0(b,#4)\nb: { nop }:endloop0"
    ends = [op for op in read(text).functions[0].operations() if op.kind == "endloop"]
    assert [(op.branch.target, op.writes) for op in ends] == [("a", ("lc0", "p3")), ("b", ("lc0",))]
    assert hexagon().broken_rule([hexagon().parse("p3 = cmp.eq(r0,r1)"), ends[0]])


def pipelined_loop(rng, n):
    """p3 is read before, in and after the loop, and sometimes written in it."""
    pool = [
        "if (p3) r0 = add(r0,r1)", "if (!p3) r2 = add(r2,#7)", "r1 = mpyi(r1,r3)", "r4 = p3",
        "r0 = xor(r0,r4)", "r1 = add(r1,r2):sat", "r3 = add(r3,#2)", "r0 = mux(p3,r0,r2)",
        "p3 = cmp.gt(r0,r1)", "r5 = lc0", "r0 += asl(r5,#3)", "p0 = cmp.gt(r2,r0)",
        "if (p0) r1 = add(r1,#1)", f"if (r4 {rng.choice(ZERO_TESTS)} #0) jump:t .Le{n}",
    ]  # fmt: skip
    count = rng.choice([f"#{rng.randint(1, 9)}", "r6"])
    return [
        *rng.sample(pool, 2), f"p3 = sp{rng.randint(1, 3)}loop0(.Ls{n},{count})",
        *rng.sample(pool, 2), f".Ls{n}:", *rng.sample(pool, rng.randint(1, 5)),
        "{ r2 = add(r2,r0) }:endloop0", *rng.sample(pool, 3), f".Le{n}:",
    ]  # fmt: skip


@pytest.mark.parametrize("seed", range(6))
def test_random_pipelined_loops_give_the_same_result(seed):
    rng = random.Random(seed)
    lines = [*(f"r{n} = #{2 * n + 1}" for n in range(7)), "p3:0 = r3"]
    lines += [line for n in range(4) for line in pipelined_loop(rng, n)]
    text = function("\n".join([*lines, "r0 += add(r1,r2)", "jumpr r31"]))
    assert len(packets(same_run(text, level=1 + seed % 3))) < len(packets(text))


@pytest.mark.parametrize("test", ZERO_TESTS)
def test_a_jump_on_a_register_against_zero(test):
    lines = ["r0 = #1"]
    for n, value in enumerate((-1, 0, 1)):
        lines += [f"r1 = #{value}", f"if (r1{test}#0) jump:nt .La{n}", f"jump .Lb{n}", f".La{n}:"]
        lines += ["r0 = add(r0,#1)", f".Lb{n}:", "r0 = asl(r0,#4)"]
    text = function("\n".join([*lines, "jumpr r31"]))
    assert len(packets(same_run(text, level=2))) < len(packets(text))
