"""Run LLVM in a child process: bad input can make it abort, and that must be an ordinary error."""

from __future__ import annotations

import os
import pickle
import re
import subprocess
import sys

from vliwsched.codegen.ir import Module
from vliwsched.support.errors import InputError, position
from vliwsched.support.files import decode

_BITCODE_MARKS = (b"BC\xc0\xde", b"\xde\xc0\x17\x0b")
_START = (
    "import sys; sys.path[:] = sys.argv[1:]; from vliwsched.codegen.read.child import main; main()"
)


def is_bitcode(data: bytes) -> bool:
    """Say whether `data` starts like LLVM bitcode."""
    return data.startswith(_BITCODE_MARKS)


def as_source(source: object, path: str) -> str | bytes:
    """Return bitcode as it is, and anything else (bytes, text, an llvmlite module) as text."""
    if isinstance(source, bytes) and is_bitcode(source):
        return source
    text = decode(source, path) if isinstance(source, bytes) else str(source)
    if "\0" in text:  # LLVM would silently drop the rest.
        text = re.sub(r'"[^"]*"|;.*', lambda found: found[0].replace("\0", "\\00"), text)
    if "\0" in text:
        raise InputError("the IR holds a NUL byte", path, *position(text, text.index("\0")))
    # Bytes that are not UTF-8 can only stand in a string or a comment, where an escape is as good.
    return re.sub("[\udc80-\udcff]", lambda found: f"\\{ord(found[0]) & 255:02X}", text)


def read_module(
    source: str | bytes, path: str, level: int | None, locate: bool = False
) -> tuple[Module, list[str]]:
    """Return the module, optimised for `level` unless that is None, and any warnings."""
    warnings = []
    done = _run_child(source, level, locate)
    if done.returncode and level is not None:
        warnings.append(f"{path}: warning: LLVM's optimiser failed; the IR is compiled as it is")
        done = _run_child(source, None, locate)
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip().splitlines()
        reason = f": {said[0] if done.returncode < 0 else said[-1]}" if said else ""
        raise InputError(f"LLVM could not read this IR, which is probably damaged{reason}", path)
    answer = pickle.loads(done.stdout)
    if isinstance(answer, Module):
        return answer, warnings
    raise _located(answer, source, path)


def _run_child(
    source: str | bytes, level: int | None, locate: bool
) -> subprocess.CompletedProcess[bytes]:
    package_parent = os.path.abspath(os.path.join(__file__, *[os.pardir] * 4))
    return subprocess.run(
        [sys.executable, "-c", _START, package_parent, *filter(None, sys.path)],
        input=pickle.dumps((source, level, locate)),
        capture_output=True,
        check=False,
    )


def _located(message: str, source: str | bytes, path: str) -> InputError:
    """A parse error has a place. The verifier only quotes instructions: look for those."""
    if found := re.search(r"<string>:(\d+):(\d+): (?:error: )?(.*)", message):
        return InputError(found[3], path, int(found[1]), int(found[2]))
    lines = [line.strip() for line in message.splitlines() if line.strip()] or ["unknown fault"]
    if isinstance(source, bytes):
        return InputError(f"invalid bitcode: {' '.join(lines[:3])}", path)
    quoted = (source.find(line.split(", !")[0]) for line in lines[1:3])
    offset = next((at for at in quoted if at >= 0), 0)
    cause = " ".join([lines[0].rstrip("!"), *(f"'{line}'" for line in lines[1:2])])
    return InputError(f"invalid IR: {cause}", path, *position(source, offset))
