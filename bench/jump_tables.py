"""Measure how time and memory grow with the cases of a jump table.

    python -m bench.jump_tables [--cases 300] [-O 2] [KIND...]

Each kind of program is scheduled with so many cases and with ten times as many, in a process of its
own. The exit code is 1 if CPU time or peak memory grows more than twelvefold.
"""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from bench.hexagon_tools import CLANG

MOST_GROWTH = 12
IR = ["clang-22", "--target=riscv32", "-emit-llvm"]


def vex_switch(cases: int, threaded: bool = False) -> str:
    """An interpreter's loop; if ``threaded``, each case jumps through the table itself."""
    dispatch = [
        "ldbu $r0.5 = 0[$r0.4]",
        "add $r0.4 = $r0.4, 1",
        "sh2add $r0.5 = $r0.5, table",
        "ldw $l0.0 = 0[$r0.5]",
        "goto $l0.0",
    ]
    lines = [".proc", ".entry caller, sp=$r0.1, rl=$l0.0, asize=0, arg()", "f::", "top:", *dispatch]
    for n in range(cases):
        lines += f"case{n}:", f"add $r0.3 = $r0.3, {n % 99}", "xor $r0.3 = $r0.3, $r0.4"
        lines += dispatch if threaded else ["goto top"]
    lines += "end:", "return $r0.1 = $r0.1, 0, $l0.0", ".endp", ".section .data", "table:"
    return "\n".join([*lines, *(f".data4 case{n}" for n in range(cases)), ".data4 end", ""])


def c_switch(cases: int) -> str:
    """The same in C."""
    arms = "".join(f"case {n}: x = x * {2 * n + 3} + m[{n % 64}]; break;\n" for n in range(cases))
    head = "int f(unsigned short *p, int x, int *m)"
    return f"{head} {{ for (;;) switch (*p++) {{\n{arms}default: return x; }} }}\n"


def c_pointers(cases: int) -> str:
    """Functions that call each other through a table."""
    body = "".join(
        f"int f{n}(int x) {{ return t[x & 7](x + {n}) * 3 + x; }}\n" for n in range(cases)
    )
    table = ", ".join(f"f{n}" for n in range(cases))
    return f"typedef int (*F)(int); extern F t[];\n{body}F t[] = {{ {table} }};\n"


KINDS = {
    "vex": (vex_switch, None),
    "vex-threaded": (lambda cases: vex_switch(cases, threaded=True), None),
    "switch-ir": (c_switch, IR),
    "switch-hexagon": (c_switch, CLANG),
    "pointers-ir": (c_pointers, IR),
    "pointers-hexagon": (c_pointers, CLANG),
}


def measure(kind: str, cases: int, level: int, folder: Path) -> tuple[float, float]:
    """Return the CPU seconds and the peak megabytes of one run."""
    make, compiler = KINDS[kind]
    text = make(cases)
    if compiler:
        command = [*compiler, "-O2", "-S", "-x", "c", "-", "-o", "-"]
        text = subprocess.run(
            command, input=text, capture_output=True, text=True, check=True
        ).stdout
    source = folder / f"{kind}-{cases}.{'ll' if compiler is IR else 's'}"
    source.write_text(text)
    arguments = ["schedule", str(source), f"-O{level}", "--strict", "-o", str(folder / "out.s")]
    quiet = [(os.POSIX_SPAWN_OPEN, n, os.devnull, os.O_WRONLY, 0) for n in (1, 2)]
    command = [sys.executable, "-m", "vliwsched", *arguments]
    _, status, usage = os.wait4(
        os.posix_spawn(command[0], command, os.environ, file_actions=quiet), 0
    )
    if status:
        sys.exit(f"{kind} with {cases} cases was not scheduled at -O{level}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main() -> int:
    """Print a line for each kind."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("kinds", nargs="*", metavar="KIND", help=", ".join(KINDS))
    parser.add_argument("--cases", type=int, default=300)
    parser.add_argument("-O", dest="level", type=int, default=2, choices=range(4))
    args = parser.parse_args()
    if unknown := set(args.kinds) - KINDS.keys():
        parser.error(f"unknown kind '{min(unknown)}'")
    worst = 0.0
    with tempfile.TemporaryDirectory() as folder:
        for kind in args.kinds or KINDS:
            few, many = (measure(kind, n * args.cases, args.level, Path(folder)) for n in (1, 10))
            time, memory = many[0] / few[0], many[1] / few[1]
            worst = max(worst, time, memory)
            print(
                f"{kind:17} {few[0]:6.2f} s to {many[0]:6.2f} s (x{time:.1f}), "
                f"{few[1]:4.0f} MB to {many[1]:4.0f} MB (x{memory:.1f})",
                flush=True,
            )
    return int(worst > MOST_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
