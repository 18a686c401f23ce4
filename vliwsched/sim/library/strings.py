"""`string.h` and `strings.h`."""

from __future__ import annotations

from vliwsched.sim.library.files import Errno
from vliwsched.sim.library.process import Process, provide, provides
from vliwsched.sim.memory import END

_ERRORS = {
    0: "Success", Errno.EPERM: "Operation not permitted", Errno.ENOENT: "No such file or directory",
    Errno.EINTR: "Interrupted system call", Errno.EIO: "Input/output error",
    Errno.EBADF: "Bad file descriptor", Errno.EAGAIN: "Resource temporarily unavailable",
    Errno.ENOMEM: "Cannot allocate memory", Errno.EACCES: "Permission denied",
    Errno.EEXIST: "File exists", Errno.ENOTDIR: "Not a directory", Errno.EISDIR: "Is a directory",
    Errno.EINVAL: "Invalid argument", Errno.EMFILE: "Too many open files",
    Errno.EFBIG: "File too large", Errno.ENOSPC: "No space left on device",
    Errno.ESPIPE: "Illegal seek", Errno.EDOM: "Numerical argument out of domain",
    Errno.ERANGE: "Numerical result out of range",
}  # fmt: skip


def error_text(number: int) -> bytes:
    """Return the words for a value of `errno`."""
    return _ERRORS.get(number, f"Unknown error {number}").encode()


def _constants(c: Process) -> dict[bytes, int]:
    return {}


def constant(c: Process, text: bytes) -> int:
    """Return the address of a string that the library owns."""
    known = c.kept(_constants)
    return known.get(text) or known.setdefault(text, c.new(text + b"\0"))


@provides("u:uuu", "memcpy memmove")
def _memmove(c: Process, target: int, source: int, count: int) -> int:
    c.memory.write(target, c.memory.read(source, count))
    return target


@provides("u:uuu", "memset")
def _memset(c: Process, target: int, value: int, count: int) -> int:
    c.memory.require(target, count)
    c.memory.write(target, bytes([value & 255]) * count)
    return target


def difference(left: bytes, right: bytes) -> int:
    """Compare as `strcmp` does."""
    if left == right:
        return 0
    return next(a - b for a, b in zip(left + b"\0", right + b"\0", strict=False) if a != b)


@provides("i:uuu", "memcmp bcmp")
def _memcmp(c: Process, left: int, right: int, count: int) -> int:
    return difference(c.memory.read(left, count), c.memory.read(right, count))


@provides("i:uuu", "strncmp")
def _strncmp(c: Process, left: int, right: int, most: int) -> int:
    return difference(c.memory.string(left, most), c.memory.string(right, most))


@provides("i:uuu", "strncasecmp")
def _strncasecmp(c: Process, left: int, right: int, most: int) -> int:
    return difference(c.memory.string(left, most).lower(), c.memory.string(right, most).lower())


@provides("u:us", "strcpy")
def _strcpy(c: Process, target: int, text: bytes) -> int:
    c.memory.write(target, text + b"\0")
    return target


@provides("u:uuu", "strncpy")
def _strncpy(c: Process, target: int, source: int, count: int) -> int:
    c.memory.require(target, count)
    c.memory.write(target, c.memory.string(source, count).ljust(count, b"\0"))
    return target


@provides("u:uuL", "stpncpy")
def _stpncpy(c: Process, target: int, source: int, count: int) -> int:
    return _strncpy(c, target, source, count) + len(c.memory.string(source, count))


@provides("L:usL", "strlcpy strxfrm")
def _strlcpy(c: Process, target: int, text: bytes, room: int) -> int:
    if room:
        _strcpy(c, target, text[: room - 1])
    return len(text)


@provides("L:usL", "strlcat")
def _strlcat(c: Process, target: int, text: bytes, room: int) -> int:
    used = len(c.memory.string(target, room))
    return used + _strlcpy(c, target + used, text, room - used)


@provides("u:us", "strcat")
def _strcat(c: Process, target: int, text: bytes) -> int:
    _strcpy(c, target + len(c.memory.string(target)), text)
    return target


@provides("u:s", "strdup __strdup")
def _strdup(c: Process, text: bytes) -> int:
    address = c.memory.allocate(len(text) + 1)
    return _strcpy(c, address, text) if address else c.fail(Errno.ENOMEM, 0)


def _found(start: int, index: int) -> int:
    return start + index if index >= 0 else 0


@provides("u:uuu", "memchr")
def _memchr(c: Process, start: int, value: int, count: int = END) -> int:
    for offset in range(0, count, 256):  # the count may exceed the object if the byte is in it
        index = c.memory.read(start + offset, min(256, count - offset)).find(value & 255)
        if index >= 0:
            return start + offset + index
    return 0


@provides("u:uuuL", "memccpy")
def _memccpy(c: Process, target: int, source: int, stop: int, count: int) -> int:
    found = _memchr(c, source, stop, count)
    _memmove(c, target, source, found + 1 - source if found else count)
    return found and target + found + 1 - source


@provides("u:uu", "strchr index")
def _strchr(c: Process, start: int, value: int) -> int:
    return _found(start, (c.memory.string(start) + b"\0").find(value & 255))


@provides("u:uu", "strrchr rindex")
def _strrchr(c: Process, start: int, value: int) -> int:
    return _found(start, (c.memory.string(start) + b"\0").rfind(value & 255))


@provides("u:ss", "strspn")
def _strspn(c: Process, text: bytes, members: bytes) -> int:
    return len(text) - len(text.lstrip(members))


@provides("u:ss", "strcspn")
def _strcspn(c: Process, text: bytes, stops: bytes) -> int:
    return next((i for i, byte in enumerate(text) if byte in stops), len(text))


@provides("u:us", "strpbrk")
def _strpbrk(c: Process, start: int, stops: bytes) -> int:
    at = start
    while (byte := c.memory.load(at, 1)) and byte not in stops:
        at += 1
    return at if byte else 0


@provides("u:us", "strsep")
def _strsep(c: Process, place: int, stops: bytes) -> int:
    if start := c.pointer_at(place):
        end = _strpbrk(c, start, stops)
        c.memory.write(end, b"\0" * bool(end))
        c.set_pointers(place, end and end + 1)
    return start


@provides("u:usu", "strtok_r __strtok_r")
def _strtok_r(c: Process, start: int, stops: bytes, place: int) -> int:
    if start:
        c.set_pointers(place, start)
    while (token := _strsep(c, place, stops)) and not c.memory.load(token, 1):
        pass
    return token


def _token_place(c: Process) -> int:
    return c.new_pointers(0)


provide("u:us", "strtok", lambda c, at, stops: _strtok_r(c, at, stops, c.kept(_token_place)))
provide("u:uuu", "mempcpy", lambda c, to, source, count: _memmove(c, to, source, count) + count)
provide(":uuu", "bcopy _bcopy", lambda c, source, to, count: _memmove(c, to, source, count))
provide(":uu", "bzero explicit_bzero", lambda c, target, count: _memset(c, target, 0, count))
provide("i:ss", "strcmp strcoll", lambda c, left, right: difference(left, right))
provide("i:ss", "strcasecmp", lambda c, left, right: difference(left.lower(), right.lower()))
provide("u:s", "strlen", lambda c, text: len(text))
provide("u:uu", "strnlen", lambda c, start, most: len(c.memory.string(start, most)))
provide("u:us", "stpcpy", lambda c, target, text: _strcpy(c, target, text) + len(text))
provide("u:uuu", "strncat", lambda c, to, at, most: _strcat(c, to, c.memory.string(at, most)))
provide("u:uu", "strndup", lambda c, start, most: _strdup(c, c.memory.string(start, most)))
provide("u:uu", "rawmemchr", _memchr)
provide("u:uuL", "memrchr", lambda c, at, x, n: _found(at, c.memory.read(at, n).rfind(x & 255)))
provide("u:uu", "strchrnul", lambda c, at, x: _strchr(c, at, x) or _strchr(c, at, 0))
provide("u:us", "strstr", lambda c, at, part: _found(at, c.memory.string(at).find(part)))
provide("u:i", "strerror", lambda c, number: constant(c, error_text(number)))


@provides("u:us", "strcasestr")
def _strcasestr(c: Process, start: int, part: bytes) -> int:
    return _found(start, c.memory.string(start).lower().find(part.lower()))


@provides("u:uLuL", "memmem")
def _memmem(c: Process, start: int, count: int, part: int, length: int) -> int:
    return _found(start, c.memory.read(start, count).find(c.memory.read(part, length)))
