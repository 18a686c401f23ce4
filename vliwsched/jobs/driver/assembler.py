"""Find the real assembler, and run it."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Final

from vliwsched.isa.toolchain import Toolchain
from vliwsched.support import processes
from vliwsched.support.classes import NamedTuple
from vliwsched.support.files import encode

CALLERS: Final = "VLIWSCHED_CALLED"
"""In the environment: the assemblers that a driver has started, and that led back to a driver."""
SHIM_MARK: Final = "# An assembler shim of vliwsched."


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
        command = [*self.command, *self.before, *source, *self.after]
        environment = {**os.environ, CALLERS: os.pathsep.join(called)}
        try:
            status, output, messages = processes.run(command[0], command, environment, data)
        except OSError as error:
            raise DriverError(f"cannot run '{self.command[0]}': {error.strerror}") from None
        return Answer(status if status >= 0 else 128 - status, output, messages)

    def run_on_text(self, text: str, name: str) -> tuple[Answer, str]:
        """Run it on a private file that holds ``text``; also return that file's name."""
        with processes.private_file("input.s" if name == "-" else os.path.basename(name)) as path:
            with open(path, "wb") as file:
                file.write(encode(text))
            return self.run([path]), path


def find_assembler(named: str | None, toolchain: Toolchain) -> list[str]:
    """Return the command of the assembler that the user names, or else of the toolchain's."""
    if named is None:
        for folder in os.get_exec_path():
            for name in toolchain.assemblers_in(folder or os.curdir):
                path = os.path.abspath(os.path.join(folder, name))
                if os.path.isfile(path) and os.access(path, os.X_OK) and not _is_driver(path):
                    return [path]
        raise DriverError(toolchain.how_to_install)
    import shlex
    import shutil

    try:
        program, *arguments = [named] if os.path.exists(named) else shlex.split(named) or [""]
    except ValueError as error:
        raise DriverError(f"--assembler: {error}") from None
    found = (shutil.which(program, path=folder or os.curdir) for folder in os.get_exec_path())
    paths = [os.path.abspath(path) for path in found if path]
    if not paths:
        raise DriverError(f"the assembler '{program}' is not installed, or cannot be run")
    for path in paths:
        if not _is_driver(path):
            return [path, *arguments]
    raise DriverError(f"the assembler '{program}' leads back to vliwsched; name the real one")


def _is_driver(path: str) -> bool:
    if path in os.environ.get(CALLERS, "").split(os.pathsep):
        return True
    try:
        with open(path, "rb") as file:
            start = file.read(512)
    except OSError:
        return False
    return start.startswith(b"#!") and (encode(SHIM_MARK) in start or b"vliwsched.cli" in start)
