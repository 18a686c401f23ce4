"""Stand in for the assembler of a build: find the real one, and run it on scheduled code."""

from __future__ import annotations

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import zlib
from collections.abc import Sequence
from typing import TYPE_CHECKING, Final, NamedTuple

from vliwsched.support.errors import InputError
from vliwsched.support.files import encode

if TYPE_CHECKING:
    from vliwsched.program.model import Program

CALLERS: Final = "VLIWSCHED_CALLED"
"""In the environment: the assemblers that a driver has started, and that led back to a driver."""

_SHIM_MARK: Final = "# An assembler shim of vliwsched."
_SHIM_NAMES: Final = ("llvm-mc", "hexagon-llvm-mc")
_PREFERRED: Final = ("llvm-mc-22", *_SHIM_NAMES)
_INSTALL: Final = (
    "found no Hexagon assembler; install llvm-mc (on Debian or Ubuntu: apt install llvm-22), "
    "or name one with --assembler"
)


class DriverError(Exception):
    """The driver cannot do its job, through no fault of the input."""


class Answer(NamedTuple):
    """What a run of the assembler gave."""

    status: int
    output: bytes
    messages: bytes


class Assembler(NamedTuple):
    """The real assembler, with its arguments on both sides of the input's name."""

    command: Sequence[str]
    before: Sequence[str]
    after: Sequence[str] = ()

    def run(self, source: Sequence[str], data: bytes | None = None) -> Answer:
        """Run it on the files ``source``, with ``data`` as its standard input."""
        called = filter(None, (os.environ.get(CALLERS), self.command[0]))
        try:
            done = subprocess.run(
                [*self.command, *self.before, *source, *self.after],
                input=data,
                capture_output=True,
                env={**os.environ, CALLERS: os.pathsep.join(called)},
            )
        except OSError as error:
            raise DriverError(f"cannot run '{self.command[0]}': {error.strerror}") from None
        status = done.returncode if done.returncode >= 0 else 128 - done.returncode
        return Answer(status, done.stdout, done.stderr)

    def run_on_text(self, text: str, name: str) -> tuple[Answer, str]:
        """Run it on a private file that holds ``text``; also return that file's name."""
        with tempfile.TemporaryDirectory(prefix="vliwsched-") as folder:
            path = os.path.join(folder, "input.s" if name == "-" else os.path.basename(name))
            with open(path, "wb") as file:
                file.write(encode(text))
            return self.run([path]), path


def find_assembler(named: str | None) -> list[str]:
    """Return the command of the assembler that the user names, or else of llvm-mc."""
    if named is None:
        for folder in os.get_exec_path():
            for name in _candidates(folder or os.curdir):
                path = os.path.abspath(os.path.join(folder, name))
                if os.path.isfile(path) and os.access(path, os.X_OK) and not _is_driver(path):
                    return [path]
        raise DriverError(_INSTALL)
    program, *arguments = [named] if os.path.exists(named) else shlex.split(named) or [""]
    found = (shutil.which(program, path=folder or os.curdir) for folder in os.get_exec_path())
    paths = [os.path.abspath(path) for path in found if path]
    if not paths:
        raise DriverError(f"the assembler '{program}' is not installed, or cannot be run")
    for path in paths:
        if not _is_driver(path):
            return [path, *arguments]
    raise DriverError(f"the assembler '{program}' leads back to vliwsched; name the real one")


def _candidates(folder: str) -> list[str]:
    if os.path.exists(os.path.join(folder, _PREFERRED[0])):
        return list(_PREFERRED)
    try:
        versions = [name for name in os.listdir(folder) if re.fullmatch(r"llvm-mc-\d+", name)]
    except OSError:
        return []
    return [*_SHIM_NAMES, *sorted(versions, key=lambda name: -int(name.rpartition("-")[2]))]


def _is_driver(path: str) -> bool:
    if path in os.environ.get(CALLERS, "").split(os.pathsep):
        return True
    try:
        with open(path, "rb") as file:
            start = file.read(512)
    except OSError:
        return False
    return start.startswith(b"#!") and (encode(_SHIM_MARK) in start or b"vliwsched.cli" in start)


def shim_folder() -> str:
    """Return a folder whose `llvm-mc` runs this installation's driver; make it if need be."""
    root = os.path.abspath(os.path.join(__file__, *[os.pardir] * 3))
    code = (
        f"import sys; root = {root!r}; root in sys.path or sys.path.insert(0, root); "
        "from vliwsched.cli.main import main; sys.exit(main())"
    )
    command = shlex.join([sys.executable, "-P", "-c", code, "as"])
    script = encode(f'#!/bin/sh\n{_SHIM_MARK}\nexec {command} "$@"\n')
    cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    folder = os.path.abspath(os.path.join(cache, "vliwsched", f"shim-{zlib.crc32(script):08x}"))
    try:
        os.makedirs(folder, exist_ok=True)
        for name in _SHIM_NAMES:
            _install(os.path.join(folder, name), script)
    except OSError as error:
        cause = f"cannot write to {folder}: {error.strerror}; set XDG_CACHE_HOME to another place"
        raise DriverError(cause) from None
    return folder


def _install(path: str, script: bytes) -> None:
    """Put a script in place in one step, since other jobs of the build may be running it."""
    if os.access(path, os.X_OK):
        with open(path, "rb") as file:
            if file.read() == script:
                return
    handle, temporary = tempfile.mkstemp(dir=os.path.dirname(path))
    with open(handle, "wb") as file:
        file.write(script)
    os.chmod(temporary, 0o755)
    os.replace(temporary, path)


def assemble_or_keep(
    assembler: Assembler, name: str, data: bytes | None, scheduled: str
) -> tuple[Answer, list[str]]:
    """Assemble scheduled code whose input is valid code too; return the answer and warnings.

    Should the assembler have anything to say, it is shown the user's own file, so that its
    messages are the ones that the build would have had without us.
    """
    ours, _ = assembler.run_on_text(scheduled, name)
    if ours.status == 0 and not ours.messages:
        return ours, []
    theirs = assembler.run([name], data)
    if theirs.status != 0:
        return theirs, []
    if ours.status != 0:
        return theirs, [not_scheduled(name, "the assembler refused the scheduled code")]
    ours, _ = assembler.run_on_text(scheduled, name)
    return ours._replace(messages=theirs.messages), []


def assemble(
    assembler: Assembler, name: str, original: str, scheduled: str, program: Program
) -> Answer:
    """Assemble scheduled code, and make the messages point into the user's file."""
    answer, path = assembler.run_on_text(scheduled, name)
    if not answer.messages:
        return answer
    lines = _origins(original, scheduled, program)
    shown = b"<stdin>" if name == "-" else os.fsencode(name)

    def place(found: re.Match[bytes]) -> bytes:
        if not found[2]:
            return shown
        return b"%s%s%d" % (shown, found[1], lines[min(int(found[2]), len(lines) - 1)])

    pattern = re.escape(os.fsencode(path)) + rb'(?:(:|\(|"?, line )(\d{1,9}))?'
    return answer._replace(messages=re.sub(pattern, place, answer.messages))


def _origins(original: str, scheduled: str, program: Program) -> list[int]:
    """For each line of ``scheduled``, from 1, the line of ``original`` that it came from."""

    def code(line: str) -> str:
        return " ".join(line.partition("#")[0].split())

    places: dict[str, list[int]] = {}
    for function in program.functions:
        for op in function.operations():
            places.setdefault(code(op.text), []).append(op.line)
    operations = set(places)
    for number, line in enumerate(original.split("\n"), 1):
        if code(line) not in operations:
            places.setdefault(code(line), []).append(number)
    unused = {text: iter(numbers) for text, numbers in places.items() if text not in ("", ";;")}
    origins = [1]
    for line in scheduled.split("\n"):
        origins.append(next(unused.get(code(line), iter(())), 0) or origins[-1])
    return origins


def not_scheduled(name: str, why: str | InputError) -> str:
    """Word the warning that a file goes to the assembler as it is."""
    line, cause = (why.line, why.cause) if isinstance(why, InputError) else (1, why)
    return f"{'<stdin>' if name == '-' else name}:{line}:1: warning: not scheduled: {cause}"
