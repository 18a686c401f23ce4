cimport cython
from vliwsched.scheduling.graph cimport Graph
from vliwsched.scheduling.primitives cimport Array, Int, Memory

@cython.final
cdef class Recogniser:
    cdef Graph graph
    cdef Memory memory
    cdef Array _ancestors, _path, _mark
    cdef Int _round

    cpdef bint is_monotone_interval_order(self) except -1
    cdef _count_ancestors(self)
    cdef bint _covers(self, Int k, Int j) noexcept
    cdef void _extend(self, Int j, Int length) noexcept
