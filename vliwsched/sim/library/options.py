"""`getopt` and `getopt_long`. As in glibc, options may follow other arguments."""

from __future__ import annotations

from functools import partial

from vliwsched.sim.library.process import Process, provide, provide_variable
from vliwsched.sim.library.stdio import standard

_NONE, _REQUIRED = 0, 1
"""Whether an option takes a value; the third choice is that it may."""


def _integer(value: int, c: Process) -> int:
    return c.new(value.to_bytes(4, c.memory.order))


class _Options:
    """Each option that is read moves ahead of the plain arguments before it."""

    def __init__(self, c: Process) -> None:
        self.c = c
        self.cursor = 0
        """The address of the next letter in a group of options, or 0."""
        self.count = self.vector = self.index = self.found = 0
        """`argc`, `argv`, `optind`, and the index of the next word to take."""
        self.letters = b""

    def next(self, count: int, vector: int, letters: bytes, table: int, which: int) -> int:
        c, memory = self.c, self.c.memory
        self.count, self.vector, self.letters = count, vector, letters
        self.index = memory.load(c.variable("optind"), 4)
        if not self.index:
            self.index, self.cursor = 1, 0
        c.set_pointers(c.variable("optarg"), 0)
        result = self._short() if self.cursor else self._start(table, which)
        memory.store(c.variable("optind"), 4, self.index)
        return result

    def _text(self, index: int) -> bytes:
        return self.c.memory.string(self.c.pointer_at(self.vector, index))

    def _take(self) -> int:
        """Pass the word at `found`, and return its address."""
        c = self.c
        *plain, word = (c.pointer_at(self.vector, n) for n in range(self.index, self.found + 1))
        c.set_pointers(self.vector + c.pointer_size * self.index, word, *plain)
        self.index, self.found = self.index + 1, self.found + 1
        return word

    def _start(self, table: int, which: int) -> int:
        last = min(self.count, self.index + 1) if self.letters[:1] == b"+" else self.count
        for found in range(self.index, last):
            self.found, text = found, self._text(found)
            if text == b"--":
                self._take()
                break
            if table and text[:2] == b"--":
                return self._long(self._take(), table, which)
            if text[:1] == b"-" and text[1:]:
                self.cursor = self.c.pointer_at(self.vector, self.found) + 1
                return self._short()
        return -1

    def _short(self) -> int:
        letter, rest = self.c.memory.read(self.cursor, 1), self.cursor + 1
        _, known, marks = self.letters.lstrip(b"+").partition(letter)
        value = len(marks) - len(marks.lstrip(b":"))
        more = self.c.memory.load(rest, 1)
        self.cursor = rest if more and not value else 0
        if not self.cursor:
            self._take()
        if not known or letter == b":":
            return self._fail(letter[0], b"invalid option -- '%s'" % letter)
        if value and not self._value(rest if more else 0, value):
            return self._fail(letter[0], b"option requires an argument -- '%s'" % letter, True)
        return letter[0]

    def _long(self, word: int, table: int, which: int) -> int:
        c, size = self.c, self.c.pointer_size
        name, equals, _ = c.memory.string(word + 2).partition(b"=")
        names: list[bytes] = []
        while address := c.pointer_at(table, 4 * len(names)):
            names.append(c.memory.string(address))
        fitting = [name] if name in names else [each for each in names if each.startswith(name)]
        if len(fitting) != 1:
            return self._fail(0, b"unrecognized option '%s'" % c.memory.string(word))
        entry = table + 4 * size * names.index(fitting[0])
        value, code = c.memory.load(entry + size, 4), c.memory.load(entry + 3 * size, 4)
        if equals and value == _NONE:
            return self._fail(code, b"option '--%s' doesn't allow an argument" % fitting[0])
        if value and not self._value(word + 3 + len(name) if equals else 0, value):
            return self._fail(code, b"option '--%s' requires an argument" % fitting[0], True)
        if which:
            c.memory.store(which, 4, names.index(fitting[0]))
        if flag := c.pointer_at(entry, 2):
            c.memory.store(flag, 4, code)
        return 0 if flag else code

    def _value(self, attached: int, kind: int) -> bool:
        """Set `optarg`; return False if a value is missing."""
        if not attached and kind == _REQUIRED:
            if self.found >= self.count:
                return False
            attached = self._take()
        self.c.set_pointers(self.c.variable("optarg"), attached)
        return True

    def _fail(self, code: int, complaint: bytes, lacks_value: bool = False) -> int:
        c, quiet = self.c, self.letters.lstrip(b"+")[:1] == b":"
        c.memory.store(c.variable("optopt"), 4, code)
        if not quiet and c.memory.load(c.variable("opterr"), 4):
            c.files.write(standard(c, "stderr"), b"%s: %s\n" % (self._text(0), complaint))
        return ord(":" if quiet and lacks_value else "?")


for _name, _value in {"optind": 1, "opterr": 1, "optopt": ord("?")}.items():
    provide_variable(_name, partial(_integer, _value))
provide_variable("optarg", lambda c: c.new_pointers(0))
provide("i:ius", "getopt __posix_getopt", lambda c, *given: c.kept(_Options).next(*given, 0, 0))
provide("i:iusuu", "getopt_long", lambda c, *given: c.kept(_Options).next(*given))
