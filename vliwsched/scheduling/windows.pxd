cimport cython
from vliwsched.scheduling.graph cimport Graph
from vliwsched.scheduling.primitives cimport Array, Int, Memory

cdef Int NEVER

@cython.final
cdef class Windows:
    cdef readonly Graph graph
    cdef Graph opposite
    cdef Memory memory
    cdef Array release, deadline, operations
    cdef Int count

    cpdef Windows copy(self)
    cdef void assign(self, Windows other) noexcept
    @cython.locals(i=Int)
    cpdef tuple dates(self)
    cpdef mirror(self)
    @cython.locals(j=Int)
    cdef void consistent_release_dates(self) noexcept
    cdef void consistent_deadlines(self) noexcept
    cdef Int consistent_deadline(self, Int i) noexcept
    @cython.locals(i=Int)
    cpdef shift_deadlines(self, Int cycles)
    @cython.locals(i=Int)
    cpdef Int least_slack(self) noexcept
    cpdef bint all_open(self) noexcept
