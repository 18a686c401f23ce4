cimport cython
from vliwsched.scheduling.graph cimport Graph
from vliwsched.scheduling.kinds cimport Kinds
from vliwsched.scheduling.primitives cimport Array, Heap, Int, Memory, Table
from vliwsched.scheduling.windows cimport Windows

cdef Int NEVER, STRIDE, MOST_BOOKED

@cython.final
cdef class Relaxation:
    cdef Graph graph
    cdef Memory memory
    cdef Array _by_deadline, _deferred
    cdef Heap _claims
    cdef list booked
    cdef bint _mirrored
    cdef Table _cycles
    cdef readonly Int lateness
    cdef Int resource, first, end, _jobs

    cdef void clear(self, bint mirrored) noexcept
    cdef void place(self, Int i, Int release, Int deadline) noexcept
    cdef void _defer(self, Kinds tables, Int kind, Int release, Int deadline) noexcept
    cdef void _queue(self, Int resource, Int amount, Int release, Int deadline) noexcept
    @cython.locals(resource=Int, cycle=Int, amount=Int, date=Int)
    cdef void finish(self) noexcept
    cdef inline void _take(self, Int resource, Int excess, Int release, Int deadline) noexcept
    cdef Int _first_free(self, Int key, Int jump) noexcept
    cdef void _note_overload(self, Int resource, Int release, Int deadline) noexcept
    @cython.locals(i=Int)
    cpdef Py_ssize_t solve(self, Windows windows) except -1
    cpdef explain(self, Windows windows)
    @cython.locals(amount=Int, inside=bint)
    cdef Int _inside(self, Int i, Int release, Int deadline) noexcept
