cimport cython
from vliwsched.scheduling.bundle cimport Bundle
from vliwsched.scheduling.graph cimport Graph
from vliwsched.scheduling.objective cimport Objective
from vliwsched.scheduling.primitives cimport Array, Heap, Int, Memory
from vliwsched.scheduling.windows cimport Windows

cdef Int NEVER, GRAIN, MOST_ILLEGAL

@cython.final
cdef class ListScheduler:
    cdef Objective objective
    cdef readonly Bundle bundle
    cdef Memory memory
    cdef Array start, priority, _earliest, _waiting
    cdef Heap _pending
    cdef list _ready
    cdef Int _random

    @cython.locals(i=Int)
    cpdef list by_priority(self, Windows windows, priority)
    cpdef by_deadline(self, Windows windows, Int noise, Int passes, Int goal)
    cpdef in_source_order(self, Windows windows, Int passes, Int goal)
    cdef to_and_fro(self, Windows windows, Int noise, Int passes, Int goal)
    cdef Int _draw(self, Int limit) noexcept
    cdef _begin(self, Windows windows)
    cdef bint _has_serial_scheme(self, Graph graph) noexcept
    @cython.locals(ready=Heap, i=Int)
    cdef _run_serially(self, Windows windows)
    @cython.locals(cycle=Int)
    cdef Py_ssize_t _first_room(self, Graph graph, Int i, dict full) except? -1
    cdef _run(self, Windows windows)
    @cython.locals(queue=Heap)
    cdef int _enqueue(self, Graph graph, Int i) except -1
    @cython.locals(i=Int)
    cdef Py_ssize_t _fill(self, Graph graph, Int cycle) except? -2
    @cython.locals(queue=Heap)
    cdef Py_ssize_t _take_best(self, Graph graph) except -2
    cdef Py_ssize_t _free_successors(self, Graph graph, Int i, Int cycle) except -1
