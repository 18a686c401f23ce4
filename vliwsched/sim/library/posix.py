"""Files by their descriptors, with Linux's flags and structures."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from vliwsched.sim.library.files import Errno, File, Refused, Stream
from vliwsched.sim.library.process import Process, provide, provides
from vliwsched.sim.library.stdio import attempt, status
from vliwsched.sim.memory import MASK, Fault

_CREAT, _EXCL, _TRUNC, _APPEND = 0o100, 0o200, 0o1000, 0o2000
_REGULAR, _PIPE = 0o100644, 0o10600


@provides("i:su", "open open64")
def _open(c: Process, name: bytes, flags: int) -> int:
    def descriptor() -> int:
        reads, writes, create = flags & 3 != 1, flags & 3 != 0, bool(flags & _CREAT)
        empty, new = writes and bool(flags & _TRUNC), create and bool(flags & _EXCL)
        file = c.files.open(name, writes, create, empty, new)
        appends = bool(flags & _APPEND) or file.is_output
        return c.files.add(Stream(file, reads, writes, appends)).descriptor

    return attempt(c, -1, descriptor)


def _by_descriptor(function: Callable[..., int], c: Process, descriptor: int, *rest: int) -> int:
    if descriptor not in c.files.descriptors:
        return c.fail(Errno.EBADF)
    return attempt(c, -1, lambda: function(c, c.files.descriptors[descriptor], *rest))


def _read(c: Process, stream: Stream, target: int, count: int) -> int:
    """Old programs call this and `write` undeclared, with an `int`: only one word counts."""
    if not stream.reads:
        raise Refused(Errno.EBADF)
    data = stream.read(count & MASK)
    c.memory.write(target, data)
    return len(data)


def _write(c: Process, stream: Stream, source: int, count: int) -> int:
    if not stream.writes:
        raise Refused(Errno.EBADF)
    return c.files.write(stream, c.memory.read(source, count & MASK))


def _close(c: Process, stream: Stream) -> int:
    del c.files.descriptors[stream.descriptor]
    return 0


def _describe(c: Process, file: File, target: int) -> int:
    """Fill in the kind, the links and the size of a `struct stat`."""
    if c.pointer_size != 8 or "linux" not in c.abi.triple:
        raise Fault("the layout of this target's struct stat is not known; use fseek and ftell")
    size, mode, links = (144, 24, 16) if c.abi.triple.startswith("x86_64") else (128, 16, 20)
    c.memory.write(target, bytes(size))
    c.memory.store(target + mode, 4, _PIPE if file.is_output else _REGULAR)
    c.memory.store(target + links, 4, 1)
    c.set_pointers(target + 48, len(file.data), 4096)
    return 0


@provides("i:su", "stat stat64 lstat lstat64")
def _stat(c: Process, name: bytes, target: int) -> int:
    return attempt(c, -1, lambda: _describe(c, c.files.open(name), target))


@provides("i:su", "access")
def _access(c: Process, name: bytes, mode: int) -> int:
    return status(c, c.files.open, name, bool(mode & 2))


provide("i:s", "creat creat64", lambda c, name: _open(c, name, 1 | _CREAT | _TRUNC))
provide("l:iuL", "read", partial(_by_descriptor, _read))
provide("l:iuL", "write", partial(_by_descriptor, _write))
provide("i:i", "close", partial(_by_descriptor, _close))
provide("l:ili", "lseek lseek64", partial(_by_descriptor, lambda c, f, *to: f.seek(*to)))
provide("i:iu", "fstat fstat64", partial(_by_descriptor, lambda c, f, to: _describe(c, f.file, to)))
provide("i:", "isatty", lambda c: 0)


def _to_network(size: int, c: Process, value: int) -> int:
    return int.from_bytes((value % (1 << 8 * size)).to_bytes(size, c.memory.order), "big")


provide("u:u", "htonl ntohl", lambda c, value: _to_network(4, c, value))
provide("u:u", "htons ntohs", lambda c, value: _to_network(2, c, value))
