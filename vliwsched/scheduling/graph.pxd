cimport cython
from vliwsched.scheduling.kinds cimport Kinds
from vliwsched.scheduling.primitives cimport Array, Int, Memory
from vliwsched.scheduling.resources cimport Resources

@cython.final
cdef class Meter:
    cdef public Int work

@cython.final
cdef class Graph:
    cdef readonly object problem
    cdef readonly Resources summary
    cdef readonly Meter meter
    cdef readonly Int size, arcs, kinds, resources
    cdef readonly bint mirrored, regular, possible
    cdef readonly Kinds tables
    cdef Memory memory
    cdef Graph original
    cdef Array order, first_out, next_out, head, first_in, next_in, tail, lag
    cdef Array capacity, kind, first_use, resource, amount

    @cython.locals(i=Int, j=Int, lag=Int)
    cdef _read_arcs(self)
    @cython.locals(summary=Resources)
    cdef _read_resources(self)
    cdef _read_tables(self)
    cdef _reverse(self, Graph other)
    cdef Int amount_of(self, Int i, Int resource) noexcept
