"""Compile C for RV32IM, link it without a C library, and run it under qemu."""

import subprocess
from pathlib import Path

TOOLS = ("clang-22", "ld.lld-22", "qemu-riscv32")
KERNELS = Path(__file__).parents[2] / "bench" / "kernels"
CLANG = ["clang-22", "--target=riscv32-unknown-linux-gnu", "-march=rv32im", "-mabi=ilp32"]

# Writes the four bytes that run() returns to standard output, and exits.
_START = """
    .globl _start, memset, memcpy, __udivdi3
_start:
    .option push
    .option norelax
    lla gp, __global_pointer$
    .option pop
    call run
    sw a0, -4(sp)
    li a0, 1; addi a1, sp, -4; li a2, 4; li a7, 64; ecall
    li a0, 0; li a7, 93; ecall
memset:
    add a2, a0, a2
1:  beq a0, a2, 2f
    sb a1, -1(a2); addi a2, a2, -1; j 1b
2:  ret
memcpy:
    add a2, a0, a2; mv t0, a0
1:  beq t0, a2, 2f
    lbu t1, (a1); sb t1, (t0); addi a1, a1, 1; addi t0, t0, 1; j 1b
2:  ret
__udivdi3:  # shift the dividend into the remainder t1:t0, and the quotient in behind it
    li t0, 0; li t1, 0; li t2, 64
1:  srli t3, t0, 31; slli t1, t1, 1; or t1, t1, t3
    srli t3, a1, 31; slli t0, t0, 1; or t0, t0, t3
    srli t3, a0, 31; slli a1, a1, 1; or a1, a1, t3; slli a0, a0, 1
    sltu t3, t0, a2; add t3, t3, a3
    bltu t1, t3, 2f
    sub t0, t0, a2; sub t1, t1, t3; ori a0, a0, 1
2:  addi t2, t2, -1; bnez t2, 1b
    ret
"""


def expected_checksums():
    rows = (KERNELS / "expected.tsv").read_text().splitlines()
    return dict(row.split() for row in rows)


def compile_c(path, *flags):
    command = [*CLANG, "-ffreestanding", "-fno-pic", "-w", *flags, "-S", str(path), "-o", "-"]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def run_assembly(text, folder):
    """Return what run() returns, in hex. The program is left in ``folder`` as ``program``."""
    folder = Path(folder)
    (folder / "program.s").write_text(text)
    subprocess.run([*CLANG, "-c", "program.s"], cwd=folder, check=True)
    return run_objects(["program.o"], folder)


def run_objects(objects, folder):
    """As `run_assembly`, for object files."""
    Path(folder, "start.s").write_text(_START)
    subprocess.run([*CLANG, "-c", "start.s"], cwd=folder, check=True)
    subprocess.run(["ld.lld-22", *objects, "start.o", "-o", "program"], cwd=folder, check=True)
    done = subprocess.run(
        ["qemu-riscv32", "./program"], cwd=folder, check=True, capture_output=True, timeout=60
    )
    return done.stdout[::-1].hex()
