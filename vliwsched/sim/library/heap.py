"""The heap."""

from __future__ import annotations

from vliwsched.sim.library.files import Errno
from vliwsched.sim.library.process import Process, provide, provides


@provides("u:u", "malloc")
def _malloc(c: Process, count: int, alignment: int = 1) -> int:
    return c.memory.allocate(count, alignment) or c.fail(Errno.ENOMEM, 0)


@provides("u:uu", "calloc")
def _calloc(c: Process, count: int, size: int) -> int:
    if address := _malloc(c, count * size):
        c.memory.write(address, bytes(count * size))
    return address


@provides("u:uu", "realloc")
def _realloc(c: Process, old: int, count: int) -> int:
    if old and count <= c.memory.capacity(old):
        return old
    new = _malloc(c, count)
    if old and new:
        c.memory.write(new, c.memory.read(old, c.memory.capacity(old)))
        c.memory.release(old)
    return new


@provides(":u", "free")
def free(c: Process, address: int) -> None:
    """Give an object back, unless the pointer is null."""
    if address:
        c.memory.release(address)


@provides("u:uu", "aligned_alloc")
def _aligned_alloc(c: Process, alignment: int, count: int) -> int:
    return _malloc(c, count, alignment) if alignment.bit_count() == 1 else c.fail(Errno.EINVAL, 0)


@provides("i:uLL", "posix_memalign")
def _posix_memalign(c: Process, place: int, alignment: int, count: int) -> int:
    if alignment.bit_count() != 1 or alignment < c.pointer_size:
        return Errno.EINVAL
    if address := c.memory.allocate(count, alignment):
        c.set_pointers(place, address)
    return 0 if address else Errno.ENOMEM


provide("u:LL", "memalign", _aligned_alloc)
provide("u:L", "valloc", lambda c, count: _malloc(c, count, 4096))
provide("u:uLL", "reallocarray", lambda c, old, count, size: _realloc(c, old, count * size))
provide("L:u", "malloc_usable_size", lambda c, address: address and c.memory.capacity(address))
