"""rv32im-dual's semantics, rewrites and cycles, against qemu."""

import itertools
import random

import pytest

import vliwsched
from bench.riscv import traced_cycles
from tests.custom import riscv
from tests.custom.test_description import load
from tests.custom.test_riscv import DIALECT
from tests.tools import need
from vliwsched.support.errors import InputError

TARGET = "rv32im-dual"
EDGES = [0, 1, -1, 31, 32, 0x7F, 0x80, 0x8000, 0x7FFFFFFF, -0x80000000]
HEAD = ".globl run\n.type run, @function\nrun:\n"


def simulated(text, folder, target=TARGET):
    (folder / "simulated.s").write_text(text)
    return vliwsched.run(folder / "simulated.s", target=target)


def trials(form, rng):
    """Yield lines that try one form, and fold all that it changes into a0."""
    for opcode, _ in itertools.product(form.opcodes, range(12)):
        a, b = (rng.choice([*EDGES, *[rng.getrandbits(31)] * 4]) for _ in range(2))
        texts = {"rd": "t2", "rs1": "a1", "rs2": "a2", "label": "1f", "symbol": "cells+4"}
        for name, operand in form.operands.items():
            if limits := operand.range or operand.fits:
                texts[name] = str(rng.choice([*limits, rng.randint(*limits)]))
        yield f"li a1, {a}; li a2, {rng.choice([a, b, b])}; li t2, 0"
        if form.address:
            texts["offset"] = str(form.size * rng.randrange(-4, 4))
            yield "lui a1, %hi(cells+16); addi a1, a1, %lo(cells+16)"
        yield opcode + " " + "".join(texts.get(t[0], t[0]) for t in form.tokens[1:])
        yield "li t2, 77\n1:" if form.branch or form.stores or opcode == "lla" else ""
        yield "slli t0, a0, 5; add a0, a0, t0; srli t0, a0, 27; xor a0, a0, t0; add a0, a0, t2"


def test_each_form_computes_what_qemu_does(tmp_path):
    need(*riscv.TOOLS)
    rng = random.Random(1)
    forms = [f for f in DIALECT.isa.forms if f.effect and (f.conditional or not f.branch)]
    forms = [f for f in forms if not f.barrier and f.opcodes[0] not in ("la", "lga")]
    assert len(forms) > 75
    lines = ["li a0, 0", *(line for form in forms for line in trials(form, rng))]
    lines += [f"lw t2, cells+{n}; slli a0, a0, 1; xor a0, a0, t2" for n in range(0, 32, 4)]
    data = "".join(f".word {rng.getrandbits(32)}\n" for _ in range(8))
    text = HEAD + "\n".join(lines) + f"\nret\n.data\n.p2align 2\ncells:\n{data}"
    assert f"{simulated(text, tmp_path).result:08x}" == riscv.run_assembly(text, tmp_path)


def test_data_is_laid_out_as_the_assembler_does(tmp_path):
    need(*riscv.TOOLS)
    text = f"""{HEAD} lla a1, first; lw a2, size; add a2, a1, a2; li a0, 0
    1: lbu t0, (a1); slli t1, a0, 5; sub a0, t1, a0; add a0, a0, t0; addi a1, a1, 1; bne a1, a2, 1b
    lw t0, second; add a0, a0, t0; ret
    .data
    .p2align 4
    size: .word length
    first: .byte 1, -1, 'a'; .align 2; .half 0x1234; .zero 3, 9; .asciz "a,\\n\\101", "b"
    .balign 8; .quad -5, 0x123456789; .float 1.5; .double -0.1; .fill 3, 2, 7
    .balign 4; .word last - first, . - first, 1 << 3 | 1
    last: .set length, . - first
    .set second, first + 4
    """
    assert f"{simulated(text, tmp_path).result:08x}" == riscv.run_assembly(text, tmp_path)


@pytest.mark.parametrize("kernel", ["dot", "heapsort"])
def test_rewritten_kernels_are_right_and_faster_and_timed_as_qemus_trace(kernel, tmp_path):
    need(*riscv.TOOLS, "llvm-objdump-22")
    text = riscv.compile_c(riscv.KERNELS / f"{kernel}.c", "-O2", "-funwind-tables")
    cycles = []
    for level in 1, 3:
        result = vliwsched.schedule_text(text, target=TARGET, level=level)
        assert result.warnings == []
        done = simulated(result.text, tmp_path)
        cycles.append(done.cycles)
    expected = riscv.expected_checksums()[kernel]
    assert f"{done.result:08x}" == riscv.run_assembly(result.text, tmp_path) == expected
    assert cycles[1] < 0.92 * cycles[0]
    assert abs(traced_cycles(tmp_path, DIALECT.machine) - done.cycles) < 20  # the start-up code


@pytest.mark.parametrize(
    ("body", "cycles"),
    [
        ("li a0, 1; a: li a1, 1; b: ret", 2),
        ("bnez zero, a; li a0, 1; a: ret", 2),
        ("beqz zero, a; a: li a0, 1; li a1, 1; ret", 3),
        ("lw a0, -4(sp); j a; a: addi a0, a0, 1; ret", 4),
        ("div a1, a0, a0; j a; a: div a2, a0, a0; ret", 17),
    ],
)
def test_an_in_order_core_pairs_and_stalls_across_labels(body, cycles, tmp_path):
    assert simulated(f"{HEAD}{body}\n", tmp_path).cycles == cycles


def test_the_library_follows_the_convention(tmp_path):
    need("clang-22")
    (tmp_path / "hello.c").write_text(
        "int printf(const char *, ...); volatile long long n = -90000000000;"
        'int main(void) { printf("%lld %d %d %d %d %d %lld", n / 7, 1, 2, 3, 4, 5, n); return 3; }'
    )
    done = simulated(riscv.compile_c(tmp_path / "hello.c", "-O2"), tmp_path)
    assert (done.result, done.output) == (3, "-12857142857 1 2 3 4 5 -90000000000")


def test_a_form_without_semantics_is_named_when_it_is_reached(tmp_path):
    with pytest.raises(InputError, match='all that "ecall'):
        simulated(f"{HEAD}ecall\nret\n", tmp_path)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("blt a0, a1, x", "bge a0, a1, y"),
        ("bgtu a0, t0, x", "bgeu t0, a0, y"),
        ("blez a0, x", "bgtz a0, y"),
    ],
)
def test_a_branch_is_inverted_by_its_condition(text, expected):
    rewriter = DIALECT.rewriter(DIALECT.read("", "test.s"))
    assert str(rewriter.invert(DIALECT.matcher.parse(text), "y")) == expected


def test_a_system_call_keeps_the_registers_that_its_form_omits():
    result = vliwsched.schedule_text(f"{HEAD}li a7, 93\nli t0, 1\necall\nret\n", target=TARGET)
    assert "li t0, 1" in result.text
    assert "barrier" in result.report["functions"][0]["level_reason"]


def test_a_form_with_several_spellings_changes_each_of_its_base(tmp_path):
    entries = '"mul|mulh|mulx rd, rs1, rs2" = { class = "alu" }\n"lw rd, offset(rs1)".class = "alu"'
    parse = load(tmp_path, f'extends = "{TARGET}"\n[instructions]\n{entries}').matcher.parse
    ops = [parse(f"{name} a0, a1, a2") for name in ("mul", "mulh", "mulx", "mulhu")]
    assert [op.kind for op in ops] == ["alu", "alu", "alu", "multiply"]
    assert ops[1].detail.form.effect and parse("lw a0, (a1)").access.size == 4
