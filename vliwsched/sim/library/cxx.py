"""The run-time support of C++, by the Itanium ABI's names. Nothing can be thrown."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import NoReturn

from vliwsched.semantics.expression import low_bits
from vliwsched.sim.library.heap import free
from vliwsched.sim.library.process import Process, provide, provide_variable, provides
from vliwsched.sim.memory import Fault

_THROWN = (
    "bad_alloc bad_array_new_length bad_cast bad_function_call bad_typeid", "v",
    "logic_error domain_error invalid_argument length_error out_of_range runtime_error "
    "range_error overflow_error underflow_error", "PKc",
    "out_of_range_fmt", "PKcz",
)  # fmt: skip
"""The standard library's exceptions, each group with the parameters of what throws them."""
_ONE_BASE = "_ZTVN10__cxxabiv120__si_class_type_infoE"
_MANY_BASES = "_ZTVN10__cxxabiv121__vmi_class_type_infoE"
_VIRTUAL, _PUBLIC = 1, 2
"""The flags of a base class."""


def throw(what: str, c: Process) -> NoReturn:
    """Stop the run where the program would throw."""
    raise Fault(f"the program throws {what}, and exceptions are not supported")


def _stop(cause: str, c: Process) -> NoReturn:
    raise Fault(cause)


def new(c: Process, count: int, alignment: int = 1) -> int:
    """The `operator new` that never returns null."""
    return c.memory.allocate(count, alignment) or throw("std::bad_alloc", c)


@provides("i:u", "__cxa_guard_acquire")
def _acquire(c: Process, guard: int) -> int:
    return not c.memory.load(guard, 1)


def _bases(c: Process, start: int, info: int, public: bool) -> Iterator[tuple[int, bytes, bool]]:
    """Yield an object and its bases: their addresses, their names and whether they are public."""
    size, kind = c.pointer_size, c.pointer_at(info) - 2 * c.pointer_size
    yield start, c.memory.string(c.pointer_at(info, 1)), public
    if kind == c.variable(_ONE_BASE):
        yield from _bases(c, start, c.pointer_at(info, 2), public)
    elif kind == c.variable(_MANY_BASES):
        for n in range(c.memory.load(info + 2 * size + 4, 4)):
            entry = info + 2 * size + 8 + 2 * size * n
            offset, flags = divmod(_long_at(c, entry + size), 256)
            if flags & _VIRTUAL:
                offset = _long_at(c, c.pointer_at(start) + offset)
            yield from _bases(
                c, start + offset, c.pointer_at(entry), public and flags & _PUBLIC > 0
            )


def _long_at(c: Process, address: int) -> int:
    return low_bits(c.pointer_at(address), c.abi.pointer_bits, True)


@provides("u:uuu", "__dynamic_cast")
def _dynamic_cast(c: Process, start: int, source: int, target: int) -> int:
    """Each file has its own copy of a `type_info`, so types are told apart by their names."""
    table, size = c.pointer_at(start), c.pointer_size
    whole = list(_bases(c, start + _long_at(c, table - 2 * size), c.pointer_at(table - size), True))
    own, wanted = (c.memory.string(c.pointer_at(info, 1)) for info in (source, target))
    places = {at for at, name, _ in whole if name == wanted}
    found = {at for at in places if (start, own, True) in _bases(c, at, target, True)}
    if not found and len(places) == 1 and (start, own, True) in whole:  # a cast across
        found = {at for at in places if (at, wanted, True) in whole}
    return found.pop() if len(found) == 1 else 0


for _operator in "nw", "na":
    for _size in "mj":
        _name, _aligned, _quiet = f"_Z{_operator}{_size}", "St11align_val_t", "RKSt9nothrow_t"
        provide("u:L", _name, new)
        provide("u:LL", _name + _aligned, new)
        provide("u:L", _name + _quiet, lambda c, count: c.memory.allocate(count))
        provide("u:LL", _name + _aligned + _quiet, lambda c, *given: c.memory.allocate(*given))
for _name in (f"_Z{operator}Pv{size}" for operator in ("dl", "da") for size in ("", "m", "j")):
    provide(":u", f"{_name} {_name}St11align_val_t {_name}RKSt9nothrow_t", free)
for _names, _parameters in zip(_THROWN[::2], _THROWN[1::2], strict=True):
    for _name in _names.split():
        _mangled = f"_ZSt{len(_name) + 8}__throw_{_name}{_parameters}"
        provide(":", _mangled, partial(throw, f"std::{_name.removesuffix('_fmt')}"))
provide(
    ":",
    "__cxa_allocate_exception __cxa_throw __cxa_rethrow __cxa_bad_cast __cxa_bad_typeid "
    "__cxa_throw_bad_array_new_length",
    partial(throw, "an exception"),
)
provide(":", "__cxa_pure_virtual", partial(_stop, "the program calls a pure virtual function"))
provide(":", "_ZSt9terminatev", partial(_stop, "the program aborted"))
provide(":u", "__cxa_guard_release", lambda c, guard: c.memory.store(guard, 1, 1))
provide(":", "__cxa_guard_abort _ZNSt9exceptionD1Ev _ZNSt9exceptionD2Ev", lambda c: None)
provide_variable("__dso_handle _ZSt7nothrow", lambda c: c.new(bytes(8)))
provide_variable("__libc_single_threaded", lambda c: c.new(b"\1"))
provide_variable(_ONE_BASE, lambda c: c.new(bytes(32)))
provide_variable(_MANY_BASES, lambda c: c.new(bytes(32)))
