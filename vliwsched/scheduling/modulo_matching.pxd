cimport cython
from vliwsched.scheduling.modulo_rows cimport Rows
from vliwsched.scheduling.primitives cimport Array, Int, Memory

cdef Int BLAME

@cython.final
cdef class Matching:
    cdef Rows rows
    cdef Memory memory
    cdef Array slack, surplus, weight, _first_claim, _owner, _first_offset, _offset, _row
    cdef Array _next_in_row, _reached, _load, _first_in_row, _cause

    cdef void blame(self, Int i) noexcept
    cdef _read(self, list by_resource)
    @cython.locals(row=Int, slack=Int, kept=bint, waits=bint)
    cdef bint repair(self) noexcept
    cdef bint _may_take(self, Int claim, Int row) noexcept
    @cython.locals(count=Int, at=Int, spare=bint)
    cdef bint _augment(self, Int root, Int resource) noexcept
    cdef void _link(self, Int resource) noexcept
    cdef void _shift(self, Int claim, Int row) noexcept
