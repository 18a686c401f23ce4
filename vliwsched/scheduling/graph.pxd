cimport cython
from vliwsched.scheduling.kinds cimport Kinds
from vliwsched.scheduling.primitives cimport Array, Int, Memory

@cython.final
cdef class Meter:
    cdef public Int work

@cython.final
cdef class Graph:
    cdef readonly object problem, summary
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
    cdef _read_resources(self)
    cdef _read_tables(self)
    @cython.locals(uses=Int)
    cdef _read_kinds(self, tuple kinds)
    cdef _reverse(self, Graph other)
    @cython.locals(kind=Int, uses=Int)
    cdef Int uses(self) noexcept
    cdef Int amount_of(self, Int i, Int resource) noexcept
