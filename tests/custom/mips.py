"""Compile C for MIPS32, link it without a C library, and run it under qemu."""

import subprocess
from pathlib import Path

TOOLS = ("clang-22", "ld.lld-22", "qemu-mipsel")
MACHINE = str(Path(__file__).parents[2] / "examples" / "mips32.toml")
CLANG = [
    *("clang-22", "--target=mipsel-linux-gnu", "-march=mips32r2", "-msoft-float", "-fno-pic"),
    *("-mno-abicalls", "-mno-check-zero-division", "-G0", "-ffreestanding", "-w"),
]

# Writes the four bytes that run() returns to standard output, and exits.
_RUNTIME = r"""
typedef unsigned long long u64;
unsigned run(void);
static void call(int number, int a, void *b, int c) {
    register int v0 asm("$2") = number, a0 asm("$4") = a, a2 asm("$6") = c;
    register void *a1 asm("$5") = b;
    asm volatile("syscall" : "+r"(v0) : "r"(a0), "r"(a1), "r"(a2) : "$7", "memory");
}
void __start(void) { unsigned result = run(); call(4004, 1, &result, 4); call(4001, 0, 0, 0); }
void *memset(char *to, int c, unsigned n) { while (n--) to[n] = c; return to; }
void *memcpy(char *to, char *from, unsigned n) { while (n--) to[n] = from[n]; return to; }
static u64 divide(u64 a, u64 b, int rest) {
    u64 r = 0;
    for (int i = 0; i < 64; i++) {
        int carry = r >> 63;
        r = r << 1 | a >> 63, a <<= 1;
        if (carry || r >= b) r -= b, a |= 1;
    }
    return rest ? r : a;
}
static u64 negated(u64 a, int does) { return does ? -a : a; }
u64 __udivdi3(u64 a, u64 b) { return divide(a, b, 0); }
u64 __umoddi3(u64 a, u64 b) { return divide(a, b, 1); }
u64 __divdi3(long long a, long long b) {
    return negated(divide(negated(a, a < 0), negated(b, b < 0), 0), (a ^ b) < 0);
}
u64 __moddi3(long long a, long long b) {
    return negated(divide(negated(a, a < 0), negated(b, b < 0), 1), a < 0);
}
"""


def compile_c(path, *flags):
    command = [*CLANG, *flags, "-S", str(path), "-o", "-"]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def run_assembly(text, folder, seconds=60):
    """Return what run() returns, in hex."""
    folder = Path(folder)
    if not (folder / "runtime.o").exists():
        (folder / "runtime.c").write_text(_RUNTIME)
        subprocess.run([*CLANG, "-O1", "-c", "runtime.c"], cwd=folder, check=True)
    (folder / "program.s").write_text(text)
    subprocess.run([*CLANG, "-c", "program.s"], cwd=folder, check=True)
    subprocess.run(["ld.lld-22", "program.o", "runtime.o", "-o", "program"], cwd=folder, check=True)
    done = subprocess.run(
        ["qemu-mipsel", "./program"], cwd=folder, check=True, capture_output=True, timeout=seconds
    )
    return done.stdout[::-1].hex()
