cimport cython
from vliwsched.scheduling.graph cimport Graph
from vliwsched.scheduling.primitives cimport Array, Int, Memory
from vliwsched.scheduling.relaxation cimport Relaxation
from vliwsched.scheduling.windows cimport Windows

cdef Int NEVER

@cython.final
cdef class Lppa:
    cdef Relaxation relaxation
    cdef public Int reach, limit
    cdef bint changed
    cdef Memory memory
    cdef Array _order, _visited, _pushed_to, _pushed_in
    cdef Int _count, _trial

    cpdef bint tighten_both_ways(self, Windows windows, Int passes) except -1
    cpdef bint modify_deadlines(self, Windows windows) except -1
    cdef Int _due_after(self, Windows windows, Int date) noexcept
    cdef Py_ssize_t _optimal_backward_date(self, Windows windows, Int i, Int date) except? -1
    cdef Py_ssize_t _try_date(self, Windows windows, Int i, Int date) except -1
    cdef Int _push_successors(self, Windows windows, Int i, Int date) noexcept
    cdef Int _way_out(self, Windows windows, Int date, Int bottom, Int top) noexcept
