cimport cython
from vliwsched.scheduling.graph cimport Graph
from vliwsched.scheduling.primitives cimport Array, Int, Memory

@cython.final
cdef class Bundle:
    cdef Graph graph
    cdef Memory memory
    cdef Array room, members
    cdef Int count
    cdef bint holding
    cdef list _held_on
    cdef dict _verdicts, holds

    @cython.locals(i=Int, resource=Int, cycles=Int)
    cdef int open(self, Int cycle, Array start, bint mirrored) except -1
    cdef bint has_room(self, Int kind) noexcept
    @cython.locals(at=Int)
    cdef bint allows(self, Int i) except -1
    cdef void add(self, Int i) noexcept
    cdef Int remove_last(self) noexcept
