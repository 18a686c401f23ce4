cimport cython
from vliwsched.scheduling.graph cimport Graph
from vliwsched.scheduling.primitives cimport Array, Int, Memory

cdef Int NEVER, ANCESTORS, UNIT

@cython.locals(k=Int)
cpdef least_length(Graph graph, known)

@cython.final
cdef class Ramp:
    cdef Graph graph
    cdef Memory memory
    cdef Int feeder, cycles
    cdef Array _release, _count, _ancestor, _path, _lag, _started, _sharers

    cdef void _visit(self, Int j) noexcept
    cdef void _inherit(self, Int j, Int ancestor, Int path) noexcept
    @cython.locals(idle=Int, most=Int)
    cpdef Py_ssize_t idle(self, Int resource) except -1
    @cython.locals(j=Int, cost=Int, spent=Int, cycle=Int)
    cdef _start(self, Int lag, list layer)
    @cython.locals(j=Int)
    cdef _share(self, list layer, Int times)
