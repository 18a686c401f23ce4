"""Time. A cycle is a microsecond, and a run starts in 1970, so that every run is the same."""

from __future__ import annotations

import calendar
import time

from vliwsched.semantics.expression import low_bits
from vliwsched.semantics.floats import from_real
from vliwsched.sim.library.files import Errno
from vliwsched.sim.library.process import Process, provide, provides
from vliwsched.sim.library.strings import constant
from vliwsched.sim.memory import Fault

HERTZ = 1_000_000
"""It is `CLOCKS_PER_SEC`, so `clock` gives cycles, and a benchmark's score is for one MHz."""
CLOCKS = frozenset(
    {"clock", "time", "times", "gettimeofday", "clock_gettime", "timespec_get", "getrusage"}
    | {f"_ZNSt6chrono3_V212{name}_clock3nowEv" for name in ("steady", "system")}
)
"""The functions that tell the time."""
_TICKS = 100
"""A second of `times`, as on Linux."""
_CLOCK_TICKS, _PAGE_SIZE, _PROCESSORS = 2, 30, (83, 84)
"""The questions that `sysconf` answers."""
_LAST = 253_402_300_799
"""The last second of the year 9999."""


class _Clock:
    def __init__(self, c: Process) -> None:
        self.slept = 0
        """Sleep passes time, but takes no cycles."""
        self.fields, self.text = c.new(bytes(56)), c.new(bytes(32))


def _now(c: Process) -> int:
    return c.caller.cycles() + c.kept(_Clock).slept


@provides("i:u", "usleep")
def _usleep(c: Process, microseconds: int) -> int:
    c.kept(_Clock).slept += microseconds
    return 0


@provides("l:u", "time")
def _time(c: Process, place: int) -> int:
    if place:
        c.set_pointers(place, _now(c) // HERTZ)
    return _now(c) // HERTZ


@provides("i:u", "gettimeofday")
def _gettimeofday(c: Process, place: int) -> int:
    c.set_pointers(place, *divmod(_now(c), HERTZ))
    return 0


@provides("i:iu", "clock_gettime")
def _clock_gettime(c: Process, clock: int, place: int) -> int:
    c.set_pointers(place, *divmod(1000 * _now(c), 1000 * HERTZ))
    return 0


@provides("i:iu", "clock_getres")
def _clock_getres(c: Process, clock: int, place: int) -> int:
    c.set_pointers(place, 0, 1000)
    return 0


@provides("l:u", "times")
def _times(c: Process, place: int) -> int:
    if place:
        c.set_pointers(place, c.caller.cycles() * _TICKS // HERTZ, 0, 0, 0)
    return _now(c) * _TICKS // HERTZ


@provides("i:iu", "getrusage")
def _getrusage(c: Process, who: int, place: int) -> int:
    c.set_pointers(place, *divmod(c.caller.cycles(), HERTZ), *[0] * 16)
    return 0


@provides("l:i", "sysconf")
def _sysconf(c: Process, question: int) -> int:
    answers = {_CLOCK_TICKS: _TICKS, _PAGE_SIZE: 4096, **dict.fromkeys(_PROCESSORS, 1)}
    return answers.get(question) or c.fail(Errno.EINVAL)


def _store_date(c: Process, seconds: int, place: int) -> int:
    if not -_LAST // 5 <= seconds <= _LAST:
        raise Fault("the date is too far from 1970")
    year, month, day, hour, minute, second, weekday, yearday, _ = time.gmtime(seconds)
    fields = second, minute, hour, day, month - 1, year - 1900, (weekday + 1) % 7, yearday - 1, 0
    for index, value in enumerate(fields):
        c.memory.store(place + 4 * index, 4, value)
    if "linux" in c.abi.triple:
        c.set_pointers(place + 32 + c.pointer_size, 0, constant(c, b"UTC"))
    return place


def _load_date(c: Process, place: int) -> time.struct_time:
    second, minute, hour, day, month, year, weekday, yearday = (
        low_bits(c.memory.load(place + 4 * index, 4), 32, True) for index in range(8)
    )
    fields = year + 1900, month + 1, day, hour, minute, second, (weekday - 1) % 7, yearday + 1
    return time.struct_time((*fields, 0, "UTC", 0))


@provides("u:uu", "gmtime_r localtime_r")
def _gmtime(c: Process, seconds: int, place: int = 0) -> int:
    value = low_bits(c.pointer_at(seconds), c.abi.pointer_bits, True)
    return _store_date(c, value, place or c.kept(_Clock).fields)


@provides("l:u", "mktime timegm")
def _mktime(c: Process, place: int) -> int:
    date = _load_date(c, place)
    year, month = divmod(12 * date.tm_year + date.tm_mon - 1, 12)
    if not 1 <= year <= 9999:
        return -1
    seconds = calendar.timegm((year, month + 1, *date[2:6]))
    _store_date(c, seconds, place)
    return seconds


@provides("L:uLsu", "strftime")
def _strftime(c: Process, target: int, room: int, pattern: bytes, date: int) -> int:
    try:
        text = time.strftime(pattern.decode("latin-1"), _load_date(c, date)).encode("latin-1")
    except (ValueError, OverflowError) as error:
        raise Fault(f"the date cannot be written: {error}") from None
    if len(text) >= room:
        return 0
    c.memory.write(target, text + b"\0")
    return len(text)


@provides("u:uu", "asctime_r")
def _asctime(c: Process, date: int, target: int = 0) -> int:
    target = target or c.kept(_Clock).text
    _strftime(c, target, 26, b"%a %b %e %H:%M:%S %Y\n", date)
    return target


provide("l:", "clock", lambda c: c.caller.cycles())
provide("d:ll", "difftime", lambda c, end, start: from_real(float(end - start), 64))
provide("i:u", "timespec_get", lambda c, place: _clock_gettime(c, 0, place) + 1)
provide("i:u", "sleep", lambda c, seconds: _usleep(c, seconds * HERTZ))
provide(
    "i:u",
    "nanosleep",
    lambda c, at: _usleep(c, c.pointer_at(at) * HERTZ + c.pointer_at(at, 1) // 1000),
)
provide("u:u", "gmtime localtime", _gmtime)
provide("u:u", "asctime", _asctime)
provide("u:u", "ctime", lambda c, seconds: _asctime(c, _gmtime(c, seconds)))
provide(":", "tzset", lambda c: None)
for _clock in "steady", "system":
    provide("q:", f"_ZNSt6chrono3_V212{_clock}_clock3nowEv", lambda c: 1000 * _now(c))
