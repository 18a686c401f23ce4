"""Run a C or C++ program natively and simulated, with the same arguments, input and folder."""

import contextlib
import subprocess
from pathlib import Path
from typing import NamedTuple

import vliwsched

PROGRAMS = Path(__file__).parent / "programs"
ARGS = ["one", "-vn", "3", "two words"]
STDIN = b"12 0x7fffffffff,1.1 -2.5e-3 letters\nthe last\nlines"


class Outcome(NamedTuple):
    status: int
    output: str
    stderr: str
    files: dict


class Program:
    """A source, with its second file if there is one, built by the host's clang."""

    def __init__(self, source, scratch, level="-O2"):
        self.scratch = scratch
        clang = ["clang++-22" if source.suffix == ".cpp" else "clang-22", level, "-w"]
        self.ir = []
        for each in source, *source.parent.glob(f"{source.stem}.2.*"):
            self.ir.append(scratch / f"{each.stem}.ll")
            subprocess.run([*clang, "-S", "-emit-llvm", each, "-o", self.ir[-1]], check=True)
        sources = [source, *source.parent.glob(f"{source.stem}.2.*")]
        native = scratch / source.stem
        subprocess.run([*clang, "-ffp-contract=off", *sources, "-lm", "-o", native], check=True)
        folder = self._folder()
        done = subprocess.run([native, *ARGS], input=STDIN, capture_output=True, cwd=folder)
        streams = done.stdout.decode(), done.stderr.decode()
        self.expected = Outcome(done.returncode, *streams, _files(folder))

    def simulated(self, target, level):
        folder = self._folder()
        with contextlib.chdir(folder):
            run = vliwsched.run(self.ir, target, level=level, args=ARGS, stdin=STDIN, dirs=".")
        assert run.warnings == []
        assert sum(run.functions.values()) == run.cycles
        return Outcome(run.result, run.output, run.stderr, _files(folder))

    def _folder(self):
        folder = self.scratch / f"run{len(list(self.scratch.glob('run*')))}"
        folder.mkdir()
        return folder


def _files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}
