"""`stdio.h`, but for the formatted functions."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from vliwsched.sim.library.files import AT_END, FAILED, Errno, File, Refused, Stream
from vliwsched.sim.library.process import Process, provide, provide_variable, provides
from vliwsched.sim.library.strings import error_text

EOF = -1
_FILE_BYTES = 216
"""As glibc's. Its buffer pointers stay 0, so the inline `getc_unlocked` calls `__uflow`."""


def attempt(c: Process, failure: int, action: Callable[[], int]) -> int:
    """Return what ``action`` does; if it is refused, set `errno` and return ``failure``."""
    try:
        return action()
    except Refused as refusal:
        return c.fail(refusal.number, failure)


def status(c: Process, action: Callable[..., object], *arguments: object) -> int:
    """As `attempt`, for a function that returns 0 or -1."""
    try:
        action(*arguments)
    except Refused as refusal:
        return c.fail(refusal.number)
    return 0


def _new_file(c: Process, stream: Stream) -> int:
    return _attach(c, c.new(bytes(_FILE_BYTES)), stream)


def _attach(c: Process, address: int, stream: Stream) -> int:
    c.files.streams[address], stream.publish = stream, partial(c.memory.store, address, 4)
    stream.publish(stream.state)
    return address


def _standard(number: int, c: Process) -> int:
    return c.new_pointers(_new_file(c, c.files.standard[number]))


for _number, _name in enumerate(("stdin", "stdout", "stderr")):
    provide_variable(f"{_name} __{_name}p", partial(_standard, _number))


def standard(c: Process, name: str) -> Stream:
    """Return the stream that the variable `stdin`, `stdout` or `stderr` holds."""
    return c.files.stream_at(c.pointer_at(c.variable(name)))


def _opened(c: Process, name: bytes, mode: bytes) -> Stream:
    kind, both = mode[:1], b"+" in mode
    if kind not in (b"r", b"w", b"a"):
        raise Refused(Errno.EINVAL)
    writes = both or kind != b"r"
    file = c.files.open(name, writes, kind != b"r", kind == b"w", b"x" in mode)
    stream = Stream(file, both or kind == b"r", writes, kind == b"a" or file.is_output)
    stream.position = len(file.data) if kind == b"a" and not both else 0
    return c.files.add(stream)


@provides("u:ss", "fopen fopen64")
def _fopen(c: Process, name: bytes, mode: bytes) -> int:
    return attempt(c, 0, lambda: _new_file(c, _opened(c, name, mode)))


@provides("u:usu", "freopen freopen64")
def _freopen(c: Process, name: int, mode: bytes, address: int) -> int:
    def reopen() -> int:
        c.files.descriptors.pop(c.files.stream_at(address).descriptor, None)
        return _attach(c, address, _opened(c, c.memory.string(name), mode))

    return attempt(c, 0, reopen) if name else address


@provides("u:", "tmpfile tmpfile64")
def _tmpfile(c: Process) -> int:
    return attempt(c, 0, lambda: _new_file(c, c.files.add(Stream(File(), True, True))))


@provides("u:uLs", "fmemopen")
def _fmemopen(c: Process, start: int, size: int, mode: bytes) -> int:
    """Only for reading, since the stream holds a copy."""
    if mode not in (b"r", b"rb"):
        return c.fail(Errno.EINVAL, 0)
    return _new_file(c, Stream(File(bytearray(c.memory.read(start, size))), True, False))


@provides("u:i", "fdopen")
def _fdopen(c: Process, descriptor: int) -> int:
    stream = c.files.descriptors.get(descriptor)
    return _new_file(c, stream) if stream else c.fail(Errno.EBADF, 0)


@provides("i:u", "fclose")
def _fclose(c: Process, address: int) -> int:
    c.files.descriptors.pop(c.files.stream_at(address).descriptor, None)
    c.files.streams.pop(address).publish = None
    c.memory.release(address)
    return 0


@provides("i:F", "fgetc getc fgetc_unlocked getc_unlocked _IO_getc __uflow")
def _fgetc(c: Process, stream: Stream) -> int:
    return (stream.read(1) or [EOF])[0]


@provides("i:iF", "ungetc")
def _ungetc(c: Process, character: int, stream: Stream) -> int:
    if character == EOF:
        return EOF
    stream.unread(character & 255)
    return character & 255


@provides("u:uiF", "fgets fgets_unlocked")
def _fgets(c: Process, target: int, room: int, stream: Stream) -> int:
    line = stream.read(max(0, room - 1), ord("\n"))
    if not line and room != 1:
        return 0
    c.memory.write(target, line + b"\0")
    return target


@provides("u:u", "gets")
def _gets(c: Process, target: int) -> int:
    line = standard(c, "stdin").read(1 << 31, ord("\n"))
    c.memory.write(target, line and line.removesuffix(b"\n") + b"\0")
    return target if line else 0


@provides("l:uuiF", "getdelim __getdelim")
def _getdelim(c: Process, buffer: int, room: int, stop: int, stream: Stream) -> int:
    line, target = stream.read(1 << 31, stop & 255), c.pointer_at(buffer)
    if not target or c.pointer_at(room) <= len(line):
        if target:
            c.memory.release(target)
        target = c.new(bytes(2 * len(line) + 1))
        c.set_pointers(buffer, target)
        c.set_pointers(room, 2 * len(line) + 1)
    c.memory.write(target, line and line + b"\0")
    return len(line) or EOF


@provides("u:uuuF", "fread")
def _fread(c: Process, target: int, size: int, count: int, stream: Stream) -> int:
    data = stream.read(size * count)
    c.memory.write(target, data)
    return size and len(data) // size


@provides("u:uuuF", "fwrite")
def _fwrite(c: Process, source: int, size: int, count: int, stream: Stream) -> int:
    return count if c.files.write(stream, c.memory.read(source, size * count)) > 0 else 0


@provides("i:uF", "fputc putc fputc_unlocked putc_unlocked _IO_putc")
def _fputc(c: Process, character: int, stream: Stream) -> int:
    return character & 255 if c.files.write(stream, bytes([character & 255])) > 0 else EOF


@provides("i:Fli", "fseek fseeko fseeko64")
def _fseek(c: Process, stream: Stream, offset: int, whence: int) -> int:
    return status(c, stream.seek, offset, whence)


@provides("l:F", "ftell ftello ftello64")
def _ftell(c: Process, stream: Stream) -> int:
    return stream.position - len(stream.pushed)


@provides("i:Fu", "fgetpos fgetpos64")
def _fgetpos(c: Process, stream: Stream, place: int) -> int:
    c.set_pointers(place, _ftell(c, stream))
    return 0


@provides(":F", "clearerr clearerr_unlocked")
def _clearerr(c: Process, stream: Stream) -> None:
    stream.mark(AT_END | FAILED, False)


@provides(":F", "rewind")
def _rewind(c: Process, stream: Stream) -> None:
    _fseek(c, stream, 0, 0)
    _clearerr(c, stream)


@provides(":u", "perror")
def _perror(c: Process, label: int) -> None:
    head = c.memory.string(label) if label else b""
    cause = error_text(c.memory.load(c.variable("errno"), 4))
    c.files.write(standard(c, "stderr"), head + b": " * bool(head) + cause + b"\n")


provide("i:s", "remove unlink", lambda c, name: status(c, c.files.remove, name))
provide("i:ss", "rename", lambda c, old, new: status(c, c.files.rename, old, new))
provide("i:", "getchar getchar_unlocked", lambda c: _fgetc(c, standard(c, "stdin")))
provide("i:u", "putchar putchar_unlocked", lambda c, x: _fputc(c, x, standard(c, "stdout")))
provide("i:Fu", "__overflow", lambda c, stream, x: _fputc(c, x, stream))
provide("i:s", "puts", lambda c, text: c.files.write(standard(c, "stdout"), text + b"\n"))
provide("i:sF", "fputs fputs_unlocked", lambda c, text, to: min(1, c.files.write(to, text)))
provide("l:uuF", "getline", lambda c, buffer, room, f: _getdelim(c, buffer, room, ord("\n"), f))
provide("L:uLLF", "fread_unlocked", _fread)
provide("L:uLLF", "fwrite_unlocked", _fwrite)
provide("i:Fu", "fsetpos fsetpos64", lambda c, f, place: _fseek(c, f, c.pointer_at(place), 0))
provide("i:F", "feof feof_unlocked", lambda c, stream: bool(stream.state & AT_END))
provide("i:F", "ferror ferror_unlocked", lambda c, stream: bool(stream.state & FAILED))
provide("i:F", "fileno", lambda c, stream: stream.descriptor)
provide("i:", "fflush fflush_unlocked setvbuf", lambda c: 0)
provide(":", "setbuf setlinebuf flockfile funlockfile", lambda c: None)
