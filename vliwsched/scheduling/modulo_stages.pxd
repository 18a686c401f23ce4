cimport cython
from vliwsched.scheduling.modulo_rows cimport Rows
from vliwsched.scheduling.primitives cimport Array, Int, Memory

cdef Int NEVER

@cython.final
cdef class Stages:
    cdef Rows rows
    cdef Memory memory
    cdef Array fellow, first, last, _raised, _lowered
    cdef Array _tail, _head, _gap, _first_out, _next_out, _first_in, _next_in
    cdef list _trail

    cdef Int mark(self) noexcept
    @cython.locals(i=Int)
    cdef int undo(self, Int mark) except -1
    cdef int _set(self, Int i, Int first, Int last) except -1
    cdef anchor(self, Int i)
    cdef bint propagate(self) except -1
    cdef bint _narrow(self, Int i) except -1
    cdef int _push_successors(self, Int i) except -1
    cdef int _pull_predecessors(self, Int j) except -1
