cimport cython
from vliwsched.scheduling.graph cimport Graph
from vliwsched.scheduling.primitives cimport Array, Int, Memory
from vliwsched.scheduling.windows cimport Windows

cdef Int NEVER

@cython.final
cdef class Objective:
    cdef Graph graph
    cdef Memory memory
    cdef Windows base
    cdef Array due, best, best_choice
    cdef Int horizon
    cdef readonly Int floor, ceiling, value
    cdef readonly bint found

    cdef _read_dates(self, due)
    cdef Py_ssize_t _longest_wait(self) except -1
    cdef Int _lateness(self, Array start) noexcept
    cpdef Windows windows(self, Int value)
    cdef void offer(self, Array start, Array choice) noexcept
    @cython.locals(memory=Memory)
    cpdef offer_list(self, schedule, choice=*)
    @cython.locals(i=Int)
    cpdef list schedule(self)
    @cython.locals(i=Int)
    cpdef list choice(self)
    cpdef critical_path(self)
