cimport cython
from vliwsched.scheduling.graham cimport ListScheduler
from vliwsched.scheduling.graph cimport Graph
from vliwsched.scheduling.primitives cimport Array, Int, Memory
from vliwsched.scheduling.windows cimport Windows

cdef Int GRAIN, JOIN

@cython.final
cdef class Stagger:
    cdef Windows windows
    cdef Memory memory
    cdef Array _turn, _load
    cdef Int _last

    @cython.locals(root=Int, depth=Int, arc=Int, at=Int)
    cdef _walk(self, Graph graph)
    cdef void _count(self, Graph graph, Int i) noexcept
    cdef void _add(self, Graph graph, Int resource, Int amount) noexcept
    cpdef schedule(self, ListScheduler scheduler, Int spread, Int passes, Int goal)
