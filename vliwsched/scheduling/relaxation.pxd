cimport cython
from vliwsched.scheduling.graph cimport Graph
from vliwsched.scheduling.kinds cimport Kinds
from vliwsched.scheduling.primitives cimport Array, Calendar, Heap, Int, Memory
from vliwsched.scheduling.windows cimport Windows

cdef Int NEVER, MOST_BOOKED

@cython.final
cdef class Relaxation:
    cdef Graph graph
    cdef Memory memory
    cdef Array _by_deadline, _deferred
    cdef Heap _claims
    cdef list booked
    cdef bint _mirrored
    cdef Calendar _cycles
    cdef readonly Int lateness
    cdef Int resource, first, end, _jobs

    cdef int clear(self, bint mirrored) except -1
    cdef place(self, Int i, Int release, Int deadline)
    cdef int _defer(self, Kinds tables, Int kind, Int release, Int deadline) except -1
    cdef int _queue(self, Int resource, Int amount, Int release, Int deadline) except -1
    @cython.locals(resource=Int, cycle=Int, amount=Int, date=Int)
    cdef finish(self)
    cdef inline int _take(self, Int resource, Int excess, Int release, Int deadline) except -1
    cdef void _note_overload(self, Int resource, Int release, Int deadline) noexcept
    @cython.locals(i=Int)
    cpdef Py_ssize_t solve(self, Windows windows) except -1
    cpdef explain(self, Windows windows)
    @cython.locals(amount=Int, inside=bint)
    cdef Int _inside(self, Int i, Int release, Int deadline) noexcept
