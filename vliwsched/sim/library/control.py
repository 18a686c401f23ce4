"""The start and the end of a program, long jumps, signals and the environment."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NoReturn

from vliwsched.sim.library.files import Errno
from vliwsched.sim.library.process import (
    Callback,
    Calling,
    Finished,
    Process,
    Words,
    provide,
    provide_variable,
    provides,
)
from vliwsched.sim.library.strings import constant
from vliwsched.sim.memory import Fault

_DEFAULT, _IGNORE = 0, 1
"""The handlers of a signal that are no functions."""
_MARK = 0x4A00_0000
"""Added to the number of a `setjmp`, so that a buffer that was never set is noticed."""


class _Control:
    def __init__(self, c: Process) -> None:
        self.at_exit: list[Callback] = []
        self.handlers: dict[int, int] = {}
        self.environment: dict[bytes, bytes] = {}
        """It starts empty, so that no run depends on the host's."""
        self.numbers: dict[Hashable, int] = {}
        self.jumps: list[Hashable] = []
        """What each `setjmp` saved. Its buffer holds only the number, whatever the machine."""


def start(
    c: Process, entry: int, argv: Sequence[bytes], first: Sequence[int], last: Sequence[int]
) -> Calling[Words]:
    """Run the constructors, the entry and the destructors. Without ``argv``, pass no arguments."""
    c.kept(_Control).at_exit += map(Callback, last)
    arguments: Words = ()
    if argv:
        vector = c.new_pointers(*(c.new(word + b"\0") for word in argv), 0)
        arguments = len(argv), vector, c.pointer_at(c.variable("environ"))
    for address in first:
        yield Callback(address)
    yield from _exit(c, (yield Callback(entry, arguments, True)))
    return ()


@provides(":u", "exit")
def _exit(c: Process, result: int) -> Calling[None]:
    pending = c.kept(_Control).at_exit
    while pending:
        yield pending.pop()
    raise Finished(result)


@provides(":u", "_exit _Exit quick_exit")
def _end(c: Process, result: int) -> NoReturn:
    raise Finished(result)


@provides("i:u", "atexit")
def _atexit(c: Process, function: int, *arguments: int) -> int:
    c.kept(_Control).at_exit.append(Callback(function, arguments))
    return 0


@provides(":", "abort")
def _abort(c: Process) -> NoReturn:
    raise Fault("the program aborted")


@provides(":s", "__assert_fail")
def _assert_fail(c: Process, condition: bytes) -> NoReturn:
    raise Fault(f"the program aborted: assertion {condition.decode('latin-1')!r} failed")


@provides("i:u", "setjmp _setjmp sigsetjmp __sigsetjmp")
def _setjmp(c: Process, buffer: int) -> int:
    control, saved = c.kept(_Control), c.caller.save()
    if saved not in control.numbers:
        control.numbers[saved] = len(control.jumps)
        control.jumps.append(saved)
    c.memory.store(buffer, 4, _MARK + control.numbers[saved])
    return 0


@provides("i:uu", "longjmp _longjmp siglongjmp __longjmp_chk")
def _longjmp(c: Process, buffer: int, value: int) -> int:
    jumps, number = c.kept(_Control).jumps, c.memory.load(buffer, 4) - _MARK
    if not 0 <= number < len(jumps):
        raise Fault("setjmp has not filled this buffer")
    c.caller.restore(jumps[number])
    return value or 1


@provides("u:iu", "signal __sysv_signal")
def _signal(c: Process, number: int, handler: int) -> int:
    handlers = c.kept(_Control).handlers
    before, handlers[number] = handlers.get(number, _DEFAULT), handler
    return before


@provides("i:i", "raise")
def _raise(c: Process, number: int) -> Calling[int]:
    handler = c.kept(_Control).handlers.get(number, _DEFAULT)
    if handler == _DEFAULT:
        raise Fault(f"the program raised signal {number}, which it does not handle")
    if handler != _IGNORE:
        yield Callback(handler, (number,))
    return 0


@provides("u:s", "getenv secure_getenv")
def _getenv(c: Process, name: bytes) -> int:
    value = c.kept(_Control).environment.get(name)
    return 0 if value is None else constant(c, value)


@provides("i:ssi", "setenv")
def _setenv(c: Process, name: bytes, value: bytes, overwrite: int) -> int:
    environment = c.kept(_Control).environment
    environment[name] = value if overwrite else environment.get(name, value)
    return 0


@provides("i:s", "unsetenv")
def _unsetenv(c: Process, name: bytes) -> int:
    c.kept(_Control).environment.pop(name, None)
    return 0


provide("i:uu", "__cxa_atexit __cxa_thread_atexit", _atexit)
provide(":uuus", "__assert_rtn __assert_func", lambda c, *given: _assert_fail(c, given[-1]))
provide("i:u", "system", lambda c, command: command and c.fail(Errno.EPERM))  # there is no shell
provide("i:", "getpid", lambda c: 1)
provide_variable("environ __environ", lambda c: c.new_pointers(c.new_pointers(0)))
