cimport cython
from vliwsched.scheduling.bundle cimport Bundle
from vliwsched.scheduling.graph cimport Graph
from vliwsched.scheduling.paths cimport Paths
from vliwsched.scheduling.primitives cimport Array, Int, Memory
from vliwsched.scheduling.windows cimport Windows

cdef Int NEVER

@cython.final
cdef class Node:
    cdef Windows windows
    cdef Graph graph
    cdef Bundle bundle
    cdef Paths paths
    cdef Memory memory
    cdef Array candidates
    cdef Int count, cycle, since
    cdef object placed
    cdef bint unstarted, exhausted

    @cython.locals(i=Int)
    cdef begin(self)
    @cython.locals(i=Int)
    cdef bint advance(self, Array start) except -1
    cdef Py_ssize_t _retreat(self, Array start) except -2
    @cython.locals(j=Int)
    cdef bint _is_contested(self, Int position) noexcept
    cdef bint _fill(self, Int position, Array start) except -1
    @cython.locals(i=Int)
    cdef bint _is_maximal(self, Array start) except -1
    cdef bint _fits(self, Int i, Array start) except -1
    cdef bint _is_free(self, Int i, Array start) noexcept
    @cython.locals(i=Int, alike=bint)
    cdef bint _is_symmetric(self, Int position, Array start) noexcept
    @cython.locals(on_time=bint)
    cdef bint _can_replace(self, Int j, Int i) noexcept
