"""Learn from the clang that runs us what it would have told its own assembler.

To an outside assembler clang passes on little but the core: no ``-I``, ``-g`` or ``-mhvx``. So we
read its command line, and have it print (``-###``) the jobs that it would run without us. That
costs as much as compiling a small file, so the answer is kept for files that differ only in name.
"""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise

from vliwsched.isa.toolchain import expand_response_files
from vliwsched.support import cache, processes
from vliwsched.support.classes import NamedTuple
from vliwsched.support.errors import InputError
from vliwsched.support.files import read_text
from vliwsched.support.patterns import lazy_pattern

_SOURCE = lazy_pattern(rb'^(?:# \d+|[ \t]*\.file)[ \t]+"(?:[^"\n]*/)?([^"\n]*)"', re.MULTILINE)
_SETTINGS = lazy_pattern(
    r"^(?:InstalledDir|Configuration file|\w+ configuration file directory): (.*)", re.MULTILINE
)
_VARIABLES = ("CCC_", "CLANG_", "LLVM_", "RC_", "PATH", "PWD")
"""How the names start of those in the environment that may change the assembler's job."""
_NAMING = ("-o", "-MF", "-MT", "-MQ", "-MJ", "-dependency-file", "--serialize-diagnostics")
"""The options whose value is a name of each file's own."""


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

    def renamed(self, source: str) -> Job:
        """Return it for another source, with no input and no output."""
        words = self.writing("")
        words[words.index("-main-file-name") + 1] = source
        return Job([*words[:-1], ""])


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
        key, source, own = self._pattern(_sources(name, data), options)
        words, stamps = (key and cache.recall("clang", key)) or ([], {})
        if words and stamps == _stamps(stamps):
            return Job(words).renamed(source)
        # With -save-temps, the compiler's own text gets such a job too.
        answer = self._ask(options, "-save-temps", "-v")
        jobs = [job for job in _jobs(answer) if "-cc1as" in job.words]
        if key and len(jobs) == 1 and jobs[0].values("-main-file-name") == [source]:
            words, settings = jobs[0].renamed("").words, _SETTINGS.findall(answer)
            if _is_general(words, own) and not any(map(_includes_others, settings)):
                cache.keep((words, _stamps([self.executable, *settings])), "clang", key)
        return _job_for(jobs, name, data)

    def compiling(self, name: str, data: bytes, options: Collection[str]) -> Job | None:
        """Return the job that compiles the source of a file to an object, if it can run again."""
        jobs = [job for job in _jobs(self._ask(options)) if "-emit-obj" in job.words]
        job = _job_for(jobs, name, data)
        return job if job and os.path.isfile(job.words[-1]) else None

    def _pattern(
        self, sources: list[str], options: Collection[str]
    ) -> tuple[object, str, list[str]]:
        """Return all that a job depends on but the file's own names, its source's, and all those.

        The first is None unless the command line names just one of ``sources``.
        """
        words: list[object] = []
        found, own = [], []
        for before, word in pairwise(["", *self.arguments]):
            folder, name = os.path.split(word)
            if before in _NAMING or (name in sources and not word.startswith("-")):
                found += [name] * (before not in _NAMING)
                own.append(os.path.splitext(name)[0])
                words.append((folder, os.path.splitext(name)[1]))
            else:
                words.append(word)
        if len(found) != 1:
            return None, "", []
        kept = [word for word in self.for_assembler if word in options]
        variables = sorted(item for item in os.environ.items() if item[0].startswith(_VARIABLES))
        return (self.executable, os.getcwd(), variables, words, kept), found[0], own

    def _ask(self, options: Collection[str], *more: str) -> str:
        """Return what ``-###`` prints, unless it fails."""
        kept = [word for word in self.for_assembler if word in options]
        added = ["-###", "-fintegrated-as", *more]
        added += [word for value in kept for word in ("-Xassembler", value)]
        end = self.arguments.index("--") if "--" in self.arguments else len(self.arguments)
        command = [*self.arguments[:end], *added, *self.arguments[end:]]
        try:
            status, _, answer = processes.run(self.executable, command, os.environ, b"")
        except OSError:
            return ""
        failed = status or re.search(rb"^\S+: error: ", answer, re.MULTILINE)
        return "" if failed else os.fsdecode(answer)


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


def _jobs(answer: str) -> list[Job]:
    lines = re.findall(r'^(?: "(?:[^"\\]|\\.)*+")+$', answer, re.MULTILINE)
    return [Job(_words(line)) for line in lines]


def _words(line: str) -> list[str]:
    return [re.sub(r"\\(.)", r"\1", word) for word in re.findall(r'"((?:[^"\\]|\\.)*+)"', line)]


def _sources(name: str, data: bytes) -> list[str]:
    """List the names that a file's source may have. Text that clang has made starts with it."""
    origin = _SOURCE.search(data)
    return [os.path.basename(name), *([os.fsdecode(origin[1])] if origin else [])]


def _is_general(words: list[str], own: list[str]) -> bool:
    """Whether a job holds nothing that is made from a file's own names, such as a `.dwo` file's."""
    marks = [mark for stem in own for mark in (f"{stem}.", f"/{stem}\0", f"={stem}\0")]
    return not any(mark in f"={word}\0" for word in words for mark in marks)


def _includes_others(settings: str) -> bool:
    """Whether a configuration file may take flags from files that we do not know."""
    try:
        return os.path.isfile(settings) and re.search("@|--config", read_text(settings)) is not None
    except InputError:
        return True


def _stamps(paths: Iterable[str]) -> dict[str, tuple[int, ...]]:
    """Return what changes when one of these files does, or when a folder gains a file."""
    stamps: dict[str, tuple[int, ...]] = {}
    for path in paths:
        try:
            status = os.stat(path)
            stamps[path] = status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
        except OSError:
            stamps[path] = ()
    return stamps


def _job_for(jobs: Sequence[Job], name: str, data: bytes) -> Job | None:
    if len(jobs) == 1 and jobs[0].words[1] == "-cc1as":
        return jobs[0]
    sources = _sources(name, data)
    found = (job for each in sources for job in jobs if job.values("-main-file-name") == [each])
    return next(found, None)
