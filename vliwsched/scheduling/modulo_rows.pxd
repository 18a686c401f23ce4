cimport cython
from vliwsched.scheduling.graph cimport Meter
from vliwsched.scheduling.primitives cimport Array, Int, Memory

@cython.final
cdef class Rows:
    cdef Meter meter
    cdef Memory memory
    cdef Int interval, size, resources, mark, culprit, _front, _back
    cdef Array first_table, first_use, owner, resource, offset, amount
    cdef Array open, ways, count, chosen, room
    cdef Array _table_of, _first_on, _next_on, _trail, _queue, _queued

    cdef _read(self, list tables)
    cdef Int row_of(self, Int cycle) noexcept
    cdef void remove(self, Int option) noexcept
    cdef void remove_row(self, Int i, Int row) noexcept
    cdef void place(self, Int option) noexcept
    cdef void _crowd_out(self, Int resource, Int row) noexcept
    cdef void undo(self, Int mark) noexcept
    cdef void _reopen(self, Int option) noexcept
    cdef void wake(self, Int i) noexcept
    cdef Int next_awake(self) noexcept
