"""rv32im-dual: real compiler output, and the text that must stay as it is."""

import random
import re
import subprocess

import pytest

from tests.custom import riscv
from tests.tools import need
from vliwsched.isa.registry import dialect_for
from vliwsched.jobs import api
from vliwsched.machine.load import load_machine
from vliwsched.support.errors import InputError

DIALECT = dialect_for(load_machine("rv32im-dual"))

# The second load belongs in the shadow of the first, unless something stands between them.
STALL = "\tlw a0, 0(a1)\n\taddi a0, a0, 1\n{}\tlw a2, 4(a1)\n\tadd a0, a0, a2\n\tret\n"


def schedule(text, target="rv32im-dual"):
    result = api.schedule_text(text, target=target)
    assert result.warnings == []
    return result


def cycles(text, dialect=DIALECT):
    (block,) = dialect.read(text, "test.s").functions[0].blocks
    return [[op.opcode for op in bundle] for bundle in block.bundles]


def instructions(text):
    return [str(op) for f in DIALECT.read(text, "test.s").functions for op in f.operations()]


def reasons(result):
    return [entry["reason"] for f in result.report["functions"] for entry in f["untouched"]]


@pytest.mark.parametrize(
    ("kernel", "flags"),
    [("biquad", "-O2"), ("crc32", "-O2 -g -fPIC"), ("heapsort", "-O0"), ("fft", "-Os")],
)
def test_kernels_keep_their_checksums(kernel, flags, tmp_path):
    need(*riscv.TOOLS)
    original = tmp_path / "original.s"
    original.write_text(riscv.compile_c(riscv.KERNELS / f"{kernel}.c", *flags.split()))
    result = schedule(original.read_text())
    assert riscv.run_assembly(result.text, tmp_path) == riscv.expected_checksums()[kernel]
    assert result.report["totals"]["after"] < result.report["totals"]["before"]
    assert not reasons(result)
    assert api.verify(original, tmp_path / "program.s", "rv32im-dual") == []
    assert schedule(result.text).report["totals"]["before"] <= result.report["totals"]["after"]


def test_random_code_computes_the_same_on_a_wider_core(tmp_path):
    need(*riscv.TOOLS)
    wide = tmp_path / "wide.toml"
    wide.write_text('extends = "rv32im-dual"\nissue_width = 4\nunits = { ALU = 4, LSU = 3 }\n')
    rng = random.Random(1)
    names = ["a0", "a1", "a2", "x13", "a3", "t0"]
    lines = ["run:", "addi sp, sp, -32", "addi a4, sp, 4", "lui a5, %hi(cells)", "li a6, 0"]
    lines += [f"sw zero, {n}(sp)" for n in range(0, 32, 4)]
    lines += [f"li {name}, {rng.getrandbits(31)}" for name in names]
    for block in range(60):
        for _ in range(12):
            d, a, b = rng.choices(names, k=3)
            offset = 4 * rng.randrange(3)
            place = rng.choice([f"{offset}(sp)", f"{offset}(a4)", f"%lo(cells+{offset})(a5)"])
            lines.append(
                rng.choice(
                    [
                        f"{rng.choice(['add', 'sub', 'xor', 'mulhu'])} {d}, {a}, {b}",
                        f"addi {d}, {a}, {rng.randrange(999)}",
                        f"{rng.choice(['lw', 'lh', 'lbu'])} {d}, {place}",
                        f"{rng.choice(['sw', 'sh', 'sb'])} {a}, {place}",
                    ]
                )
            )
        lines += [f"add a6, a6, {name}" for name in names] + [f"block{block}:"]
    lines += ["mv a0, a6", "addi sp, sp, 32", "ret", ".globl run", ".comm cells, 16, 16", ""]
    text = "\n".join(lines)
    scheduled = schedule(text, str(wide)).text
    assert instructions(scheduled) != instructions(text)
    assert riscv.run_assembly(text, tmp_path) == riscv.run_assembly(scheduled, tmp_path)
    (tmp_path / "original.s").write_text(text)
    assert api.verify(tmp_path / "original.s", tmp_path / "program.s", wide) == []


def test_debug_information_changes_no_schedule_and_stays_valid(tmp_path):
    need(*riscv.TOOLS, "llvm-dwarfdump-22")
    plain = riscv.compile_c(riscv.KERNELS / "biquad.c", "-O2", "-fno-asynchronous-unwind-tables")
    debug = riscv.compile_c(riscv.KERNELS / "biquad.c", "-O2", "-g")
    scheduled = schedule(debug).text
    assert instructions(scheduled) == instructions(schedule(plain).text)
    assert source_lines(api.schedule_text(debug, "rv32im-dual", level=1).text) == source_lines(
        debug
    )
    assert {tuple(at) for _, at in source_lines(scheduled)} <= {
        tuple(at) for _, at in source_lines(debug)
    }
    for kind in (r"^\.Ltmp\d+:", r"\.cfi_.*"):
        assert re.findall(kind, scheduled, re.M) == re.findall(kind, debug, re.M)
    riscv.run_assembly(scheduled, tmp_path)
    subprocess.run(["llvm-dwarfdump-22", "--verify", "--quiet", tmp_path / "program"], check=True)


def source_lines(text):
    pairs, place = [], None
    for line in text.splitlines():
        if line.startswith("\t.loc\t"):
            place = line.split()[1:4]
        elif re.match(r"\t[a-z]", line):
            pairs.append((line.partition("#")[0].split(), place))
    return sorted(pairs)


def test_the_input_is_timed_as_the_core_would_issue_it():
    assert cycles("li a2, 1\nlw a0, (a1)\nli a3, 2\nmv a4, a0\nli a0, 3\n") == [
        ["li", "lw"], ["li"], [], ["mv", "li"],
    ]  # fmt: skip
    assert cycles("li a0, 1\nli a0, 2\n") == [["li"], ["li"]]
    assert cycles("li a1, 1\nli a0, 0x12345\n") == [["li"], ["li"]]
    assert len(cycles("div a0, a1, a2\ndiv a3, a1, a2\n")) == 17


def test_a_load_issues_beside_a_store_only_if_they_are_apart():
    dialect = dialect_for(load_machine("rv32im-dual", {"units.LSU": 2}))
    assert cycles("sw a0, 0(a1)\nlb a2, 4(a1)\n", dialect) == [["sw", "lb"]]
    assert cycles("sw a0, 0(a1)\nlb a2, 3(a1)\n", dialect) == [["sw"], ["lb"]]
    assert cycles("sw a0, 0(a1)\nlb a2, 4(a3)\n", dialect) == [["sw"], ["lb"]]


@pytest.mark.parametrize(
    ("between", "reason"),
    [
        ("\trdcycle t0\n", "'rdcycle' is a barrier"),
        ("\tlw t0, counter, t1\n", "do not fit"),
        ("\tfence\n", "barrier"),
        ("\tslli zero, zero, 0x1f\n", "no result"),
        ("\t.word 0x0000100f\n", ".word"),
        ("\t.insn r 0x33, 0, 0, a1, a1, a3\n", ".insn"),
        ("\t#APP\n\tlw t0, 0(a3)\n\tmv t0, t0\n\tli t1, 1\n\t#NO_APP\n", "inline assembly"),
        ("# vliwsched: off\nlw t0, 0(a3)\nmv t0, t0\nli t1, 1\n# vliwsched: on\n", "off"),
        (".rept N\n.if 1\naddi a1, a1, 4\n.endif\n.endr\n", ".rept"),
        (".irp r, a1 -1\naddi \\r, \\r, 4\n.endr\n", ".irp"),
        ("#ifdef FAST\nli a1, 4\n#else\nli a1, 8\n#endif\n", "#ifdef"),
        (".macro neg a, b\nli a1, 0\n.endm\nNEG t0, t1\n", "macro 'NEG'"),
        ("#ifdef X\n#define P a1\n#endif\nadd t0, t0, P\n", "the macro 'P'"),
        ("\tauipc t0, %pcrel_hi(x)\n", "own address"),
        ("1:\tauipc t0, %pcrel_hi(x)\n\taddi t0, t0, %pcrel_lo(1b)\n", "own address"),
        ("\tbeqz a3, .+8\n", "where instructions stand"),
        ("\tauipc t0, 0\n", "where instructions stand"),
        ("here: lla t0, here+8\n", "addresses of its instructions"),
    ],
)
def test_nothing_crosses_what_must_stay(between, reason):
    text = STALL.format(between)
    result = schedule(text)
    assert result.text == text
    assert any(reason in found for found in reasons(result))


def test_an_object_inside_another_is_not_apart_from_it():
    text = ".data\np: .word 1\nq: .word 2\n.size q, 4\n.size p, 8\n"
    assert list(DIALECT.read(text, "test.s").symbols) == ["q"]


@pytest.mark.parametrize(
    ("elsewhere", "passes"),
    [
        ("", True),
        (".pushsection .data\n.word 1\n.popsection\nmv a1, sp\nbnez a0, top\n", False),
        ("j inside\n.if 1\ninside: mv a1, sp\n.endif\nbnez a0, top\n", False),
    ],
)
def test_a_frame_is_private_only_if_all_its_code_is_seen(elsewhere, passes):
    loop = "top:\nmul a2, a2, a2\nsw a2, 0(a1)\nlw a3, 0(sp)\nmul a0, a3, a3\nend:\n"
    text = schedule(f".type f, @function\nf: addi sp, sp, -16\n{loop}{elsewhere}ret\n").text
    assert (text.index("lw") < text.index("sw")) == passes


def test_a_comment_may_start_with_if():
    assert instructions("#if a0 is zero, return\nret\n") == ["ret"]


def test_comments_labels_and_separators_survive():
    text = (
        "f: LW A0, 0(a1) ; addi a0, a0, 1 # one; two\n/* li a0, 1\n } */ lw a2, 4(a1) /* x */\n"
        "1: li t0, '#'; bnez a0, 1b\n.data\n.ascii \"# ; /*\""
    )
    assert DIALECT.write(DIALECT.read(text, "test.s")) == text
    scheduled = schedule(text + "\n.text\nret").text
    assert sorted(instructions(scheduled)) == sorted([*instructions(text), "ret"])
    for piece in ("addi a0, a0, 1 # one; two\n", "/* li a0, 1\n } */", "/* x */", '"# ; /*"'):
        assert piece in scheduled


def test_numeric_labels_find_their_blocks():
    (function,) = DIALECT.read("1: j 1f\n1: beqz a0, 1b\n1: ret\n", "test.s").functions
    targets = [block.ops[0].branch.target for block in function.blocks[:2]]
    assert targets == [function.blocks[1].labels[0]] * 2


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("ret\n.rept 3\nnop\n", 2, "never ends"),
        ("ret\n\n/* ret\n", 3, "never ends"),
        ("li a0, 1 # vliwsched: volatile\n", 1, "load or a store"),
        ("lw a0, (a1) # vliwsched: volatile fast\n", 1, "'fast'"),
    ],
)
def test_bad_text_is_refused_at_its_line(text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        DIALECT.read(text, "test.s")
    assert caught.value.line == line
