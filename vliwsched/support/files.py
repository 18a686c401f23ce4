"""Read text as people save it, and write files whole or not at all."""

from __future__ import annotations

import codecs
import contextlib
import os
import re
import stat
import sys

from vliwsched.support.errors import InputError, position

MAX_FILE_BYTES = 256 << 20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_MOST_LINKS = 40
"""Linux follows no longer chain of symbolic links."""

_CONTROL = r"[\x00-\x08\x0e-\x19]"
_STRING = r"""'\\?"'|"(?:[^"\\\n]|\\.)*+"?"""
_BLOCK_COMMENT = r"/\*(?s:.*?)(?:\*/|\Z)"
_STRAY_CONTROL = rf"{_STRING}|{_BLOCK_COMMENT}|(?://|[#;@!]).*|({_CONTROL})"
"""The language is not known yet, so whatever starts a comment in any of them counts."""
_STRAY_RETURN = (
    rf"{_STRING}|{_BLOCK_COMMENT}|//(?:[^\r\n]|\r(?![ \t]*[\w.{{}}]))*+"
    r"|(?P<hash>(?m:^)[ \t]*#.*|#+[ \t].*)|(?P<stray>\r)"
)
"""Every tool that knows ``//`` ends that comment at a CR, so a statement after one is code."""


def display_name(path: str) -> str:
    """Return the name under which messages refer to ``path``."""
    return "<stdin>" if path == "-" else path


def read_bytes(path: str) -> bytes:
    """Return the content of ``path``; ``-`` is standard input."""
    try:
        if path == "-":
            if sys.stdin is None:
                raise InputError("standard input is closed", display_name(path))
            data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        else:
            with open(path, "rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}", display_name(path)) from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"the file is larger than {MAX_FILE_BYTES >> 20} MB", display_name(path))
    return data


def decode(data: bytes, path: str) -> str:
    """Turn a text file's bytes into text whose lines end in ``\\n``.

    Bytes that are not UTF-8 (a Latin-1 comment, say) become lone surrogates, which `encode`
    turns back into the same bytes. A comment or a string may hold any byte: with ``-g``, clang
    writes the raw bytes of constants into comments.
    """
    wide = next((name for mark, name in _MARKS if data.startswith(mark)), _unmarked_utf16(data))
    try:
        plain = data.removeprefix(codecs.BOM_UTF8)
        text = data.decode(wide) if wide else plain.decode("utf-8", "surrogateescape")
    except UnicodeError:
        raise InputError("the file is binary or truncated UTF-16, not text", path) from None
    text = normalise(text)
    for found in re.finditer(_STRAY_CONTROL, text) if re.search(_CONTROL, text) else ():
        if found[1]:
            cause = f"the file is binary, not text (byte 0x{ord(found[1]):02x})"
            raise InputError(cause, path, *position(text, found.start()))
    return text


def normalise(text: str) -> str:
    """Drop a byte-order mark and a DOS end-of-file mark, and end lines with ``\\n``.

    Where lines end in LF, a lone CR in a string or a comment is one of its characters.
    """
    text = text.removeprefix("\ufeff").removesuffix("\x1a")
    if "\r" not in text:
        return text
    text = re.sub("(?<!\r)\r++\n", "\n", text)
    if "\r" not in text or "\n" not in text.rstrip():
        return text.replace("\r", "\n")
    if not any(found["stray"] for found in re.finditer(_STRAY_RETURN, text)):
        return text
    return re.sub(
        _STRAY_RETURN,
        lambda found: found[0].replace("\r", "\n") if found.lastgroup else found[0],
        text,
    )


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:32]
    if len(head) >= 4 and all(head[0::2]) and not any(head[1::2]):
        return "utf-16-le"
    if len(head) >= 4 and all(head[1::2]) and not any(head[0::2]):
        return "utf-16-be"
    return None


def read_text(path: str) -> str:
    """Return the text of ``path``; see `decode`."""
    return decode(read_bytes(path), display_name(path))


def encode(text: str) -> bytes:
    """Undo `decode`, as UTF-8."""
    return text.encode("utf-8", "surrogateescape")


def write_files(contents: dict[str, bytes]) -> None:
    """Give each file its content. None is touched until all are safely on disk.

    A symbolic link is followed, and a read-only file is an error, even for root. A device, a pipe
    or an open descriptor is written to as it stands.
    """
    staged: list[_Replacement | _Overwrite] = []
    streams: list[str] = []
    path = ""
    try:
        for path, data in contents.items():
            if is_stream(path):
                streams.append(path)
            else:
                refuse_read_only(path)
                in_place = _must_stay_in_place(path)
                staged.append(_Overwrite(path) if in_place else _Replacement(path, len(staged)))
                staged[-1].prepare(data)
        for path in streams:
            _write_stream(path, contents[path])
        while staged:
            path = staged[0].path
            staged[0].commit(contents[path])
            del staged[0]
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write the file: {error.strerror}", path) from None
    finally:
        for file in staged:
            with contextlib.suppress(OSError):
                file.abandon()


def is_stream(path: str) -> bool:
    """Say whether ``path`` is a device, a pipe or an open descriptor: nothing to replace."""
    return _descriptor(path) is not None or (os.path.exists(path) and not os.path.isfile(path))


def refuse_read_only(path: str) -> None:
    """Raise `InputError` if ``path`` is a file that is protected from writing."""
    if os.path.isfile(path) and not (os.stat(path).st_mode & 0o222 and os.access(path, os.W_OK)):
        raise InputError("cannot write the file: it is read-only", path)


def _descriptor(path: str) -> tuple[bool, int] | None:
    """If ``path`` leads to an open file's number, say whether it is this process's, and which."""
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(path)
        path = os.path.join(os.path.realpath(folder), name)
        if found := re.fullmatch(r"(?:/dev|(/proc/\d+)(?:/task/\d+)?)/fd/(\d{1,9})", path):
            return found[1] in (None, os.path.realpath("/proc/self")), int(found[2])
        if not os.path.islink(path):
            break
        path = os.path.join(os.path.dirname(path), os.readlink(path))
    return None


def _write_stream(path: str, data: bytes) -> None:
    """Opening our own descriptor by its name would lose its position and its append mode."""
    ours, number = _descriptor(path) or (False, 0)
    with open(number, "wb", closefd=False) if ours else open(path, "ab") as stream:
        stream.write(data)


def _must_stay_in_place(path: str) -> bool:
    """A new file would lose the other names or the owner, or could not be made beside it."""
    try:
        status = os.stat(path)
    except FileNotFoundError:
        return False
    foreign = hasattr(os, "geteuid") and status.st_uid != os.geteuid()
    folder = os.path.dirname(os.path.realpath(path))
    return status.st_nlink > 1 or foreign or not os.access(folder, os.W_OK)


class _Replacement:
    """A new file beside the old one, which then takes its name."""

    def __init__(self, path: str, number: int) -> None:
        self.path, self._target = path, os.path.realpath(path)
        name = f".vliwsched-{os.getpid()}-{number}.tmp"
        self._temporary = os.path.join(os.path.dirname(self._target), name)

    def prepare(self, data: bytes) -> None:
        with open(self._temporary, "wb") as file:
            file.write(data)
        if os.path.exists(self._target):
            os.chmod(self._temporary, stat.S_IMODE(os.stat(self._target).st_mode))

    def commit(self, data: bytes) -> None:
        os.replace(self._temporary, self._target)

    def abandon(self) -> None:
        os.unlink(self._temporary)


class _Overwrite:
    """The file itself. It grows to its new size first, so that a full disk damages nothing."""

    def __init__(self, path: str) -> None:
        self.path, self._size = path, os.path.getsize(path)

    def prepare(self, data: bytes) -> None:
        with open(self.path, "ab") as file:
            file.write(data[self._size :])

    def commit(self, data: bytes) -> None:
        with open(self.path, "r+b") as file:
            file.write(data)
            file.truncate()

    def abandon(self) -> None:
        if os.path.getsize(self.path) != self._size:
            os.truncate(self.path, self._size)
