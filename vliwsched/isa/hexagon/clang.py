"""Learn from the clang that runs us what it would have told its own assembler.

To an outside assembler clang passes on little but the core: no ``-I``, ``-g`` or ``-mhvx``. So we
read its command line, and have it print (``-###``) the jobs that it would run without us.
"""

from __future__ import annotations

import os
import re
import subprocess
from collections.abc import Collection, Sequence
from typing import NamedTuple

from vliwsched.isa.toolchain import expand_response_files
from vliwsched.support.errors import InputError
from vliwsched.support.patterns import lazy_pattern

_SOURCE = lazy_pattern(rb'^(?:# \d+|[ \t]*\.file)[ \t]+"(?:[^"\n]*/)?([^"\n]*)"', re.MULTILINE)


class Job(NamedTuple):
    """One command of clang's."""

    words: list[str]

    def values(self, option: str) -> list[str]:
        """Return the value of each use of an option, whether it is joined to it or not."""
        pairs = zip(self.words, self.words[1:], strict=False)
        return [
            following if word == option else word.removeprefix(option).removeprefix("=")
            for word, following in pairs
            if word == option or word.startswith(option if option == "-I" else f"{option}=")
        ]

    def writing(self, output: str) -> list[str]:
        """Return the command with another output."""
        at = self.words.index("-o") + 1
        return [*self.words[:at], output, *self.words[at + 1 :]]


class Clang(NamedTuple):
    """The compiler, as it was started."""

    executable: str
    arguments: list[str]
    """Its command line, without ``for_assembler``."""
    for_assembler: list[str]
    """The values of ``-Wa,`` and ``-Xassembler``."""

    def fixed_registers(self) -> list[str]:
        """Return the registers that ``-ffixed-`` keeps from the compiler."""
        return [word[8:] for word in self.arguments if re.fullmatch(r"-ffixed-r\d+", word)]

    def assembling(self, name: str, data: bytes, options: Collection[str]) -> Job | None:
        """Return the job that assembles a file, with those of ``for_assembler`` in ``options``."""
        # With -save-temps, the compiler's own text gets such a job too.
        jobs = self._jobs(options, "-save-temps")
        return _job_for([job for job in jobs if "-cc1as" in job.words], name, data)

    def compiling(self, name: str, data: bytes, options: Collection[str]) -> Job | None:
        """Return the job that compiles the source of a file to an object, if it can run again."""
        job = _job_for([job for job in self._jobs(options) if "-emit-obj" in job.words], name, data)
        return job if job and os.path.isfile(job.words[-1]) else None

    def _jobs(self, options: Collection[str], *more: str) -> list[Job]:
        kept = [word for word in self.for_assembler if word in options]
        added = ["-###", "-fintegrated-as", *more]
        added += [word for value in kept for word in ("-Xassembler", value)]
        end = self.arguments.index("--") if "--" in self.arguments else len(self.arguments)
        try:
            done = subprocess.run(
                [*self.arguments[:end], *added, *self.arguments[end:]],
                executable=self.executable,
                stdin=subprocess.DEVNULL,
                capture_output=True,
            )
        except OSError:
            return []
        if done.returncode or re.search(rb"^\S+: error: ", done.stderr, re.MULTILINE):
            return []
        lines = re.findall(r'^(?: "(?:[^"\\]|\\.)*+")+$', os.fsdecode(done.stderr), re.MULTILINE)
        return [Job(_words(line)) for line in lines]


def calling_clang() -> Clang | None:
    """Return the parent process if it is clang, and the system shows its command line."""
    folder = f"/proc/{os.getppid()}"
    try:
        executable = os.readlink(f"{folder}/exe")
        if not re.search(r"clang|^llvm(-driver)?$", os.path.basename(executable)):
            return None
        with open(f"{folder}/cmdline", "rb") as file:
            words = expand_response_files(os.fsdecode(file.read()).split("\0")[:-1])
    except (OSError, InputError):
        return None
    arguments, for_assembler = [], []
    remaining = iter(words)
    for word in remaining:
        if word.startswith("-Wa,"):
            for_assembler += word.split(",")[1:]
        elif word == "-Xassembler":
            for_assembler.append(next(remaining, ""))
        elif word not in ("-save-temps", "--save-temps", "-save-temps=cwd", "-save-temps=obj"):
            arguments.append(word)
    return Clang(executable, arguments, expand_response_files(for_assembler))


def _words(line: str) -> list[str]:
    return [re.sub(r"\\(.)", r"\1", word) for word in re.findall(r'"((?:[^"\\]|\\.)*+)"', line)]


def _job_for(jobs: Sequence[Job], name: str, data: bytes) -> Job | None:
    """Find a file's job. Text that clang has made names its source in its first lines."""
    if len(jobs) == 1 and jobs[0].words[1] == "-cc1as":
        return jobs[0]
    origin = _SOURCE.search(data)
    sources = [os.path.basename(name), *([os.fsdecode(origin[1])] if origin else [])]
    found = (job for each in sources for job in jobs if job.values("-main-file-name") == [each])
    return next(found, None)
