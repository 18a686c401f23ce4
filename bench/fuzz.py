"""Fuzz a reader with atheris: any input must give a result or an `InputError`.

    python -m bench.fuzz READER [libFuzzer's options, such as -runs=20000]

A finding is saved in the current folder as `crash-*`.
"""

from __future__ import annotations

import contextlib
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import atheris

with atheris.instrument_imports(
    include=[f"vliwsched.{part}" for part in ("asm", "isa", "machine", "problems", "semantics")]
):
    import vliwsched
    import vliwsched.asm.cpp
    import vliwsched.asm.expand
    import vliwsched.isa.custom.dialect
    import vliwsched.isa.hexagon.dialect
    import vliwsched.isa.vex.dialect
    import vliwsched.machine.mm
    from vliwsched.isa.registry import dialect_for
    from vliwsched.machine.load import load_machine
    from vliwsched.problems import solve_file
    from vliwsched.semantics.parse import NotationError, Symbol, parse_effect

ROOT = Path(__file__).parents[1]
PROBLEM = b"""{"units": {"A": 2}, "issue_width": 2, "objective": "lateness",
"ops": [{"id": "a", "unit": "A", "release": 1, "deadline": 4}, {"id": "b", "unit": "A"}],
"deps": [{"from": "a", "to": "b", "delay": 1}]}"""
HEXAGON = b"""f:\n.cfi_startproc\n{ loop0(.L1,#3); r0 = ##x; allocframe(#8) }\n.L1:
{ r1 = memw(r0++#4); memw(r2+#0) = r1.new }:endloop0\n.loc 1 2 3
{ p0 = cmp.eq(r0,#1); if (p0.new) jump:nt .L1 }\nr1:0 = combine(#0,r2) // c\ndealloc_return
.cfi_endproc\n"""
RISCV = b"""f:\naddi sp, sp, -16\nlui a0, %hi(x)\n.L1:\nlw a1, %lo(x)(a0)\nmul a1, a1, a2 # c
sw a1, 4(sp)\nbne a1, zero, .L1\ncall g\nret\n"""
DOES = [
    b"rd = lanes16(sat16(ra + rb)) >> imm[4:0]; if (!p && u32(ra) <= 0x10) goto rb",
    b"dd = s40(dd + sum8(ra * mem32[rx])); rx = p ? min(rx / 4, abs(rb % 3)) : clz32(~ra << rb)",
    b"mem16[ra - imm] = fadd32(ra, usat8(rb ^ 1)); rd = next; rx = undefined; call ra | ones32(rb)",
]
MACROS = b"""#define T(x, ...) r##x\n#if defined A || 1 > 2\n#define B r3\n#else\n#undef B\n#endif
.macro m a, b=2, c:vararg\n.if \\b > 1\n\\a = add(\\a,#\\b)\n.exitm\n.endif\n.L\\@: jump 1f\n.endm
.set i, 0\n.type f,@function\nf: .rept 2\nm T(1), b=i\n.set i, i+2\n.endr\n.irp r, r2 r4\n\\r = #i
.endr\n1: { r0 = memw(r1+#0) }\n.ifdef X\nm B\n.endif\njumpr r31\n.section t\n.long 1b\n"""


def assembly(target: str) -> Callable[[Path], None]:
    """Schedule a file, and count a pass's failure as a finding too."""
    machine = load_machine(target)

    def read(path: Path) -> None:
        try:
            messages = vliwsched.schedule(path, machine, level=3, effort="quick").warnings
        except vliwsched.InputError as error:
            messages = [error.cause]
        assert not any("is not scheduled at" in message for message in messages), messages

    return read


def machine_file(path: Path) -> None:
    """Load a machine, and use its resources."""
    assert dialect_for(load_machine(path)).capacity


def statements(path: Path) -> None:
    """Parse what a form does, and print it."""
    scope = {name: Symbol(32, writable=True) for name in ("rd", "rx", "ra", "rb")}
    scope |= {"p": Symbol(1), "dd": Symbol(64, writable=True), "imm": Symbol(32, vector=False)}
    with contextlib.suppress(NotationError):
        effect = parse_effect(path.read_text(errors="replace"), scope)
        assert all(map(str, effect.expressions()))


def problems(path: Path) -> None:
    """Solve a file's problems."""
    list(solve_file(str(path), "auto", "quick"))


def samples(*patterns: str) -> list[bytes]:
    """Return the project's files that match."""
    return [path.read_bytes() for pattern in patterns for path in sorted(ROOT.glob(pattern))]


READERS = {
    "vex": (".s", assembly("vex-2"), samples("tests/sim/data/*.s")),
    "hexagon": (".s", assembly("hexagon-v68"), [HEXAGON]),
    "riscv": (".s", assembly("rv32im-dual"), [RISCV]),
    "macros": (".S", assembly("hexagon-v68"), [MACROS]),
    "vex-macros": (".S", assembly("vex-2"), samples("tests/regressions/assembler/vex_*")),
    "riscv-macros": (".S", assembly("rv32im-dual"), samples("tests/regressions/assembler/rv32_*")),
    "toml": (".toml", machine_file, samples("targets/*vex*.toml", "examples/*.toml")),
    "does": (".txt", statements, DOES),
    "mm": (".mm", machine_file, samples("targets/*.mm")),
    "problems": (".json", problems, [PROBLEM]),
}


def main() -> None:
    """Run libFuzzer on one reader."""
    if len(sys.argv) < 2 or sys.argv[1] not in READERS:
        raise SystemExit(f"{__doc__}\nThe readers are {', '.join(READERS)}.")
    suffix, read, seeds = READERS[sys.argv[1]]
    with tempfile.TemporaryDirectory() as folder:
        corpus, path = Path(folder, "corpus"), Path(folder, "input" + suffix)
        corpus.mkdir()
        for number, seed in enumerate(seeds):
            (corpus / str(number)).write_bytes(seed)

        def attempt(data: bytes) -> None:
            path.write_bytes(data)
            with contextlib.suppress(vliwsched.InputError):
                read(path)

        atheris.Setup([sys.argv[0], "-seed=1", "-timeout=60", *sys.argv[2:], str(corpus)], attempt)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
