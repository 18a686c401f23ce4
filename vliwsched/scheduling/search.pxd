cimport cython
from vliwsched.scheduling.branching cimport Node
from vliwsched.scheduling.bundle cimport Bundle
from vliwsched.scheduling.graph cimport Graph
from vliwsched.scheduling.lppa cimport Lppa
from vliwsched.scheduling.objective cimport Objective
from vliwsched.scheduling.paths cimport Paths
from vliwsched.scheduling.primitives cimport Array, Int, Memory
from vliwsched.scheduling.windows cimport Windows

cdef Int NEVER, MOST_WINDOWS, MOST_FAILURES, MOST_FAILURES_ALIKE

@cython.final
cdef class Search:
    cdef Graph graph
    cdef Lppa lppa
    cdef Bundle bundle
    cdef Paths paths
    cdef Objective objective
    cdef Memory memory
    cdef Array start
    cdef Int passes, _depth
    cdef list _nodes
    cdef dict _failures
    cdef readonly bint refuted

    cpdef bint resume(self, Int limit) except -1
    cdef Node _node(self, Int depth)
    cdef _offer(self)
    @cython.locals(feasible=bint)
    cdef _descend(self, Node node)
    @cython.locals(i=Int)
    cdef _close_cycle(self, Node node, Node child)
    @cython.locals(j=Int)
    cdef _remember(self, Node node)
    @cython.locals(i=Int)
    cdef bint _is_dead_end(self, Node node) except -1
    @cython.locals(failure=list, at=Int)
    cdef bint _has_failed(self, Node node, object placed) except -1
    @cython.locals(past=bint)
    cdef bint _no_freer(self, Node node, Int what, Int least) except -1

cdef object _bit(object i)
