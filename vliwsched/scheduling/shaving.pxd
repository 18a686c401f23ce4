cimport cython
from vliwsched.scheduling.lppa cimport Lppa
from vliwsched.scheduling.primitives cimport Array, Int, Memory
from vliwsched.scheduling.windows cimport Windows

cdef Int PASSES

@cython.final
cdef class Shaver:
    cdef Windows windows, _trial
    cdef Lppa lppa
    cdef readonly bint finished
    cdef readonly Int cuts
    cdef Memory memory
    cdef Array _width, _order
    cdef Int _next, _cuts_before

    cpdef bint resume(self, Int limit) except -1
    cdef _begin_round(self)
    cdef bint _shave_first_cycle(self, Int i) except -1
