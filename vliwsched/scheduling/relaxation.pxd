cimport cython
from vliwsched.scheduling.graph cimport Graph
from vliwsched.scheduling.primitives cimport Array, Int, Memory, Table
from vliwsched.scheduling.windows cimport Windows

cdef Int STRIDE

@cython.final
cdef class Relaxation:
    cdef Graph graph
    cdef Memory memory
    cdef Array _by_deadline
    cdef Table _cycles
    cdef readonly Int lateness
    cdef Int resource, first, end

    cdef void clear(self) noexcept
    cdef void place(self, Int i, Int release, Int deadline) noexcept
    cdef Int _first_free(self, Int key, Int jump) noexcept
    cdef void _note_overload(self, Int resource, Int release, Int deadline) noexcept
    @cython.locals(i=Int)
    cpdef Py_ssize_t solve(self, Windows windows) except -1
    cpdef explain(self, Windows windows)
