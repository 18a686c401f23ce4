cimport cython
from vliwsched.scheduling.graph cimport Graph
from vliwsched.scheduling.primitives cimport Array, Int, Memory

cdef Int SPAN

@cython.final
cdef class Paths:
    cdef Graph graph
    cdef Memory memory
    cdef Array _table
    cdef Int _span

    cdef Int longest(self, Int i, Int j) noexcept
    cdef void _fill_row(self, Int i) noexcept
