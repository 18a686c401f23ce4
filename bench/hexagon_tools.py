"""Compile C for Hexagon, link it with a small runtime, and run it under qemu and on the host."""

from __future__ import annotations

import hashlib
import json
import os
import re
import resource
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from bench import hexagon_cycles

TOOLS = ("clang-22", "llvm-mc-22", "ld.lld-22", "qemu-hexagon")
PROGRAMS = Path(__file__).parent / "hexagon_programs"
KERNELS = Path(__file__).parent / "kernels"
HVX_KERNELS = Path(__file__).parent / "hvx_kernels"
HVX = ("-mhvx", "-mhvx-length=128b", "-fvectorize")
CACHE = Path(
    os.environ.get("VLIWSCHED_BENCH_CACHE", Path(tempfile.gettempdir(), "vliwsched-bench"))
)
CLANG = [
    "clang-22", "--target=hexagon", "-mcpu=hexagonv68", "-G0", "-ffreestanding", "-w",
    "-ffp-contract=off", "-nostdlibinc", f"-isystem{PROGRAMS / 'include'}",
    "-idirafter/usr/include",
]  # fmt: skip
ASSEMBLER = [
    "llvm-mc-22", "--triple=hexagon", "-mcpu=hexagonv68", "-mhvx", "-filetype=obj", "-gpsize=0",
]  # fmt: skip
NO_PIPELINER = ("-mllvm", "-enable-pipeliner=false")
NO_PACKETIZER = ("-mllvm", "-disable-packetizer")
CSMITH = [
    "csmith", "--no-argc", "--no-unions", "--no-packed-struct", "--concise", "--max-funcs", "4",
    "--max-block-depth", "3", "--max-array-dim", "2", "--max-array-len-per-dim", "5",
]  # fmt: skip
CSMITH_MATH = Path("/usr/include/csmith/safe_math.h")
_MAIN = 'int printf(const char *, ...); unsigned run(void); int main() { printf("%08x", run()); }'


class Run(NamedTuple):
    """What `run()` returned, in hex, or why there is no result; and the packets that it took."""

    result: str
    packets: int = 0


class Timed(NamedTuple):
    """A run as `hexagon_cycles` counts it."""

    result: str
    functions: dict[str, dict[str, int]]
    """The `cycles`, `packets` and `bytes` of each function but the runtime's."""

    def total(self, key: str, but: str = "") -> int:
        """Sum one figure over the functions, leaving one out if asked."""
        return sum(row.get(key, 0) for name, row in self.functions.items() if name != but)


def cpu_seconds() -> float:
    """Return the CPU time of this process and its finished children."""
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def _output(*command: str | Path, **options) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout


class Toolchain:
    """Keeps in ``cache`` what does not depend on the scheduler."""

    def __init__(self, cache: Path) -> None:
        self.cache = cache
        cache.mkdir(parents=True, exist_ok=True)

    def _cached(self, key: Sequence[str], suffix: str) -> Path:
        return self.cache / (hashlib.sha256("\0".join(key).encode()).hexdigest()[:20] + suffix)

    def _store(self, path: Path, text: str) -> None:
        temporary = path.with_suffix(f".{os.getpid()}")
        temporary.write_text(text)
        temporary.replace(path)

    def compile(self, source: Path, *flags: str) -> str:
        """Return clang's assembly."""
        path = self._cached([source.read_text(), *flags], ".s")
        if not path.exists():
            self._store(path, _output(*CLANG, *flags, "-S", source, "-o", "-"))
        return path.read_text()

    def compile_seconds(self, source: Path, *flags: str) -> float:
        """Return the CPU time that clang takes to make an object file."""
        began = cpu_seconds()
        _output(*CLANG, *flags, "-c", source, "-o", os.devnull)
        return cpu_seconds() - began

    def native(self, source: Path) -> str | None:
        """Return the host's result; None if two builds disagree or one takes over a second."""
        path = self._cached([source.read_text()], ".expected")
        if not path.exists():
            results = {self._native(source, "cc", "-O0"), self._native(source, "clang-22", "-O1")}
            self._store(path, results.pop() if len(results) == 1 else "")
        return path.read_text() or None

    def _native(self, source: Path, *compiler: str) -> str:
        with tempfile.TemporaryDirectory() as folder:
            flags = "-w", "-funsigned-char", "-ffp-contract=off", "-o", f"{folder}/a"
            _output(*compiler, *flags, source, "-xc", "-", input=_MAIN)
            try:
                return _output(f"{folder}/a", timeout=1)
            except subprocess.SubprocessError:
                return ""

    def csmith(self, seed: int) -> Path:
        """Return a random program that means the same with 32-bit and 64-bit `long`."""
        path = self.cache / f"csmith-{seed}.c"
        if not path.exists():
            with tempfile.TemporaryDirectory() as folder:
                text = _output(*CSMITH, "--seed", str(seed), cwd=folder)
            text = text.replace('#include "csmith.h"', "").replace("int main (", "unsigned run(")
            text = re.sub(r"\b(0x[0-9A-Fa-f]+|[0-9]+)(U?)L\b", r"\1\2LL", text)
            integer_math = CSMITH_MATH.read_text().partition("#ifdef __STDC__")[0]
            integer_math = re.sub(r"#(ifndef|define) SAFE_MATH_H", "", integer_math)
            self._store(path, (PROGRAMS / "csmith_prelude.h").read_text() + integer_math + text)
        return path

    def runtime(self) -> list[Path]:
        """Return the runtime's objects. They are never scheduled."""
        texts = (
            (PROGRAMS / "start.s").read_text(),
            self.compile(PROGRAMS / "rt.c", "-O1", "-fno-builtin", *NO_PIPELINER),
        )
        objects = [self._cached([text], ".o") for text in texts]
        for text, path in zip(texts, objects, strict=True):
            if not path.exists():
                _output(
                    *ASSEMBLER, "-o", temporary := path.with_suffix(f".{os.getpid()}"), input=text
                )
                temporary.replace(path)
        return objects

    def link(self, folder: str | Path, *parts: str | Path) -> Path:
        """Assemble the texts, and link them with the objects and the runtime."""
        objects = [Path(folder, f"{i}.o") if isinstance(p, str) else p for i, p in enumerate(parts)]
        for part, path in zip(parts, objects, strict=True):
            if isinstance(part, str):
                _output(*ASSEMBLER, "-o", path, input=part)
        program = Path(folder, "a.elf")
        flags = "--threads=1", "-static", "-e", "_start"
        _output("ld.lld-22", *flags, *self.runtime(), *objects, "-o", program)
        mark_as_v67(program)
        return program

    def run(self, *parts: str | Path) -> Run:
        """Link a program and run it."""
        with tempfile.TemporaryDirectory() as folder:
            try:
                program = self.link(folder, *parts)
                result, packets = _output("qemu-hexagon", program, timeout=60).split()
            except subprocess.CalledProcessError as error:
                return Run(_failure(error))
            except subprocess.TimeoutExpired:
                return Run("timed out")
        return Run(result, int(packets, 16))

    def timed(self, *parts: str | Path) -> Timed:
        """Link a program and count its cycles. The count of each linked program is kept."""
        with tempfile.TemporaryDirectory() as folder:
            try:
                program = self.link(folder, *parts)
                sources = program, Path(hexagon_cycles.__file__)
                path = self._cached([source.read_bytes().hex() for source in sources], ".cycles")
                if not path.exists():
                    self._store(path, json.dumps(_count(program)))
            except subprocess.CalledProcessError as error:
                return Timed(_failure(error), {})
        return Timed(*json.loads(path.read_text()))


def _count(program: Path) -> Timed:
    counted = hexagon_cycles.count(program, timeout=600)
    ours = {name for _, name in hexagon_cycles.functions(program)}
    rows = counted["functions"]
    for line in _output("llvm-nm-22", "--defined-only", "--print-size", program).splitlines():
        _, size, _, name = line.split()
        if name in ours:
            rows[name]["bytes"] = int(size, 16)
    return Timed(counted["output"].partition(" ")[0], rows)


def _failure(error: subprocess.CalledProcessError) -> str:
    return f"{error.cmd[0]} failed ({error.returncode}): {error.stderr[:300]}"


def mark_as_v67(program: Path) -> None:
    """qemu 7.2 refuses a program marked V68, although clang's scalar code uses nothing so new."""
    with open(program, "r+b") as file:
        file.seek(36)
        file.write(b"\x67")
