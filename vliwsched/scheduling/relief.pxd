cimport cython
from vliwsched.scheduling.primitives cimport Int

@cython.final
cdef class Relief:
    cdef Int interval, length, first, last
    cdef list start, before, after, gaps, lives, live, registers, firsts, ends, touched, movable
    cdef object table, random

    @cython.locals(left=Int, i=Int, j=Int, old=Int, cycle=Int, other=Int, swapped=Int)
    cpdef run(self, Int moves)
    cdef Py_ssize_t _below(self, Int count) except -1
    @cython.locals(at=Int, j=Int, gap=Int, first=Int, last=Int)
    cdef void _find_window(self, Int i) except *
    cdef _attempt(self, list moves, double allowed)
    cdef bint _stalls(self, list moves) except -1
    @cython.locals(i=Int, after=Int, at=Int, end=Int)
    cdef Py_ssize_t _end(self, list uses) except -1
    @cython.locals(
        i=Int, k=Int, n=Int, node=Int, first=Int, end=Int, old_first=Int, old_end=Int, cost=Int
    )
    cdef Py_ssize_t _recount(self, list moves) except? -1
    @cython.locals(live=list, free=Int, cost=Int, cycle=Int, count=Int, over=Int)
    cdef Py_ssize_t _count(self, Int n, Int first, Int end, Int sign) except? -1
    cdef bint _place(self, list moves, list undo) except -1
