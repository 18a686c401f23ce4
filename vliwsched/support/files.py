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
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")


def display_name(path: str) -> str:
    """Return the name under which messages refer to ``path``."""
    return "<stdin>" if path == "-" else path


def read_bytes(path: str) -> bytes:
    """Return the content of ``path``; ``-`` is standard input."""
    try:
        if path == "-":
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
    turns back into the same bytes.
    """
    wide = next((name for mark, name in _MARKS if data.startswith(mark)), _unmarked_utf16(data))
    try:
        text = data.decode(wide) if wide else data.decode("utf-8-sig", "surrogateescape")
    except UnicodeError:
        raise InputError("the file is binary or truncated UTF-16, not text", path) from None
    text = normalise(text)
    if found := _CONTROL.search(text):
        cause = f"the file is binary, not text (byte 0x{ord(found[0]):02x})"
        raise InputError(cause, path, *position(text, found.start()))
    return text


def normalise(text: str) -> str:
    """Drop a byte-order mark and a DOS end-of-file mark, and end lines with ``\\n``."""
    text = text.removeprefix("\ufeff").removesuffix("\x1a")
    return re.sub("\r+\n|\r", "\n", text) if "\r" in text else text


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
    """Replace each file with its content. None is touched until all are safely on disk."""
    staged: list[tuple[str, str, str]] = []
    path = ""
    try:
        for path, data in contents.items():
            if os.path.exists(path) and not os.path.isfile(path):
                with open(path, "wb") as device:  # /dev/null or a pipe: nothing to replace
                    device.write(data)
                continue
            target = os.path.realpath(path)
            temporary = os.path.join(
                os.path.dirname(target), f".vliwsched-{os.getpid()}-{len(staged)}.tmp"
            )
            staged.append((path, temporary, target))
            with open(temporary, "wb") as file:
                file.write(data)
            if os.path.exists(target):
                os.chmod(temporary, stat.S_IMODE(os.stat(target).st_mode))
        for path, temporary, target in staged:  # noqa: B007 (the handler names `path`)
            os.replace(temporary, target)
    except OSError as error:
        raise InputError(f"cannot write the file: {error.strerror}", path) from None
    finally:
        for _, temporary, _ in staged:
            with contextlib.suppress(OSError):
                os.unlink(temporary)
