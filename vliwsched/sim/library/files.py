"""Streams, and the files behind them.

A program reaches only regular files whose real path lies in a folder that the user named. Files
are held in memory, and those that changed are written when the program has ended well.
"""

from __future__ import annotations

import errno
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum
from itertools import count
from pathlib import PurePath

from vliwsched.sim.memory import Fault
from vliwsched.support.errors import InputError
from vliwsched.support.files import write_files
from vliwsched.support.invocation import Invocation

MAX_OUTPUT = 16 << 20
MAX_FILE_BYTES = 256 << 20
"""Of a file that is read, and of all that is written. Both limits only end a runaway."""
AT_END, FAILED = 0x10, 0x20
"""A stream's indicators, as glibc has them."""
_MOST_OPEN = 1024
"""Linux's usual limit on open files."""


class Errno(IntEnum):
    """Linux's numbers, whatever the host is."""

    EPERM, ENOENT, EINTR, EIO, EBADF, EAGAIN, ENOMEM, EACCES = 1, 2, 4, 5, 9, 11, 12, 13
    EEXIST, ENOTDIR, EISDIR, EINVAL, EMFILE, EFBIG, ENOSPC, ESPIPE = 17, 20, 21, 22, 24, 27, 28, 29
    EDOM, ERANGE = 33, 34


class Refused(Exception):
    """An operation on a file failed, and the program is to be told."""

    def __init__(self, number: Errno) -> None:
        self.number = number


@dataclass(eq=False)
class File:
    """The contents of a file."""

    data: bytearray = field(default_factory=bytearray)
    changed: bool = False
    is_output: bool = False
    """It is the standard output or the standard error."""


@dataclass(eq=False)
class Stream:
    """An open file. It has no buffer, so there is nothing to flush."""

    file: File
    reads: bool
    writes: bool
    appends: bool = False
    position: int = 0
    pushed: bytes = b""
    """What `ungetc` gave back."""
    descriptor: int = -1
    state: int = 0
    """`AT_END` and `FAILED`."""
    publish: Callable[[int], None] | None = None
    """Puts the state in its FILE, where the inline `feof_unlocked` looks."""

    def mark(self, flags: int, on: bool = True) -> None:
        """Set or clear part of the state."""
        state = self.state | flags if on else self.state & ~flags
        if state != self.state and self.publish:
            self.publish(state)
        self.state = state

    def ahead(self) -> tuple[bytes | bytearray, int]:
        """Return some bytes, and the index from which they are what is left to read."""
        if not self.reads:
            self.mark(FAILED)
            return b"", 0
        if self.pushed:
            return self.pushed + self.file.data[self.position :], 0
        return self.file.data, self.position

    def skip(self, count: int) -> None:
        """Pass bytes that `ahead` showed."""
        self.position += max(0, count - len(self.pushed))
        self.pushed = self.pushed[count:]

    def read(self, most: int, stop: int | None = None) -> bytes:
        """Read so many bytes, or up to and including ``stop``."""
        data, start = self.ahead()
        found = -1 if stop is None else data.find(stop, start, start + most)
        text = bytes(data[start : start + most if found < 0 else found + 1])
        self.skip(len(text))
        if self.reads and found < 0 and len(text) < most:
            self.mark(AT_END)
        return text

    def unread(self, byte: int) -> None:
        """Make a byte the next to be read."""
        self.mark(AT_END, False)
        if not self.pushed and self.file.data[self.position - 1 : self.position] == bytes([byte]):
            self.position -= 1
        else:
            self.pushed = bytes([byte]) + self.pushed

    def seek(self, offset: int, whence: int) -> int:
        """Move, and return the new position. Raises `Refused`."""
        starts = 0, self.position - len(self.pushed), len(self.file.data)
        if self.file.is_output:
            raise Refused(Errno.ESPIPE)
        if not 0 <= whence <= 2 or starts[whence] + offset < 0:
            raise Refused(Errno.EINVAL)
        self.position, self.pushed = starts[whence] + offset, b""
        self.mark(AT_END, False)
        return self.position


class Files:
    """All that one run has open or has changed."""

    def __init__(self, how: Invocation) -> None:
        self._how = how
        self.output, self.errors = File(is_output=True), File(is_output=True)
        self._devices = {"stdin": File(bytearray(how.stdin))}
        self._devices |= {"stdout": self.output, "stderr": self.errors}
        self.descriptors: dict[int, Stream] = {}
        self.standard = [
            self.add(Stream(file, n == 0, n > 0, n > 0))
            for n, file in enumerate(self._devices.values())
        ]
        self.streams: dict[int, Stream] = {}
        """By the address of their FILE."""
        self.denied: dict[str, None] = {}
        """The paths that the program tried outside its folders."""
        self._known: dict[str, File | None] = {}
        """By real path; None for one that was removed."""
        self._grown = 0

    def stream_at(self, address: int) -> Stream:
        """Return the stream of a FILE."""
        if address not in self.streams:
            raise Fault(f"0x{address:08x} is not an open stream")
        return self.streams[address]

    def add(self, stream: Stream) -> Stream:
        """Give a stream the lowest free descriptor."""
        stream.descriptor = next(n for n in count() if n not in self.descriptors)
        if stream.descriptor >= _MOST_OPEN:
            raise Refused(Errno.EMFILE)
        self.descriptors[stream.descriptor] = stream
        return stream

    def write(self, stream: Stream, text: bytes) -> int:
        """Return how many bytes were written, or -1."""
        file, data = stream.file, stream.file.data
        if not stream.writes:
            stream.mark(FAILED)
            return -1
        start = len(data) if stream.appends else stream.position
        stream.position = end = start + len(text)
        if file.is_output and end > MAX_OUTPUT:
            raise Fault(f"the program has printed more than {MAX_OUTPUT >> 20} MB")
        self._grown += max(0, end - len(data))
        if self._grown > MAX_FILE_BYTES:
            raise Fault(f"the program has written more than {MAX_FILE_BYTES >> 20} MB")
        if start > len(data):
            data += bytes(start - len(data))
        data[start:end], file.changed = text, True
        return len(text)

    def open(
        self,
        name: bytes,
        writes: bool = False,
        create: bool = False,
        empty: bool = False,
        new: bool = False,
    ) -> File:
        """Find or make a file. With ``new`` it must not exist. Raises `Refused`."""
        device = name.removeprefix(b"/dev/").decode("latin-1") if name[:5] == b"/dev/" else ""
        if device == "null" or device in self._devices:
            return self._devices.get(device) or File()
        path = self._resolve(name)
        file = self._find(path)
        if file and new:
            raise Refused(Errno.EEXIST)
        if not file and not create:
            raise Refused(Errno.ENOENT)
        if writes or not file:
            _require_writable(path)
        if not file:
            file = self._known[path] = File(changed=True)
        elif empty:
            file.data.clear()
            file.changed = True
        return file

    def remove(self, name: bytes) -> File:
        """Remove a file, and return it. Raises `Refused`."""
        path = self._entry(name)
        if not (file := self._find(path)):
            raise Refused(Errno.ENOENT)
        self._known[path] = None
        return file

    def rename(self, old: bytes, new: bytes) -> None:
        """Move a file. Raises `Refused`."""
        path = self._entry(new)
        self._find(path)
        self._known[path] = file = self.remove(old)
        file.changed = True

    def commit(self) -> None:
        """Make the changes real, unless the run is not to."""
        known = self._known if self._how.writes_files else {}
        write_files({path: bytes(f.data) for path, f in known.items() if f and f.changed})
        for path in (path for path, file in known.items() if not file and os.path.exists(path)):
            try:
                os.remove(path)
            except OSError as error:
                raise InputError(f"cannot remove it: {error.strerror}", path) from None

    def _resolve(self, name: bytes) -> str:
        """Follow all links and ``..``. A loop of links stops that early, so do it twice."""
        if not name:
            raise Refused(Errno.ENOENT)
        path = os.path.realpath(os.path.join(self._how.cwd, os.fsdecode(name)))
        inside = any(map(PurePath(path).is_relative_to, self._how.folders))
        if not inside or os.path.realpath(path) != path:
            self.denied[os.fsdecode(name)] = None
            raise Refused(Errno.EACCES)
        return path

    def _entry(self, name: bytes) -> str:
        """Resolve a name whose entry in its folder is to change. A link's may not."""
        path = self._resolve(name)
        if os.path.islink(os.path.join(self._how.cwd, os.fsdecode(name))):
            raise Refused(Errno.EPERM)
        _require_writable(path)
        return path

    def _find(self, path: str) -> File | None:
        if path not in self._known and os.path.lexists(path):
            if not os.path.isfile(path):
                raise Refused(Errno.EISDIR if os.path.isdir(path) else Errno.EACCES)
            try:
                with open(path, "rb") as source:
                    data = source.read(MAX_FILE_BYTES + 1)
            except OSError as error:
                name = errno.errorcode.get(error.errno or 0, "")
                raise Refused(Errno.__members__.get(name, Errno.EIO)) from None
            if len(data) > MAX_FILE_BYTES:
                raise Refused(Errno.EFBIG)
            self._known[path] = File(bytearray(data))
        return self._known.get(path)


def _require_writable(path: str) -> None:
    folder = os.path.dirname(path)
    if not os.path.isdir(folder):
        raise Refused(Errno.ENOENT)
    place = path if os.path.exists(path) else folder
    if not os.access(place, os.W_OK) or not os.stat(place).st_mode & 0o222:
        raise Refused(Errno.EACCES)
