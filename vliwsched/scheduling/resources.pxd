cimport cython
from vliwsched.scheduling.primitives cimport Array, Int, Memory

cdef Int LARGEST

@cython.final
cdef class Resources:
    cdef Memory memory
    cdef readonly Int size, resources, kinds, cycles, busiest
    cdef readonly bint typed, possible
    cdef Int _largest
    cdef Array capacity, load, kept, kind, first_use, resource, amount
    cdef Array _count, _users, _taken, _total, _most

    @cython.locals(i=Int)
    cdef list _number(self, demand)
    @cython.locals(uses=Int, k=Int, amount=Int, use=Int, at=Int, kind=Int)
    cdef _read(self, list demands)
    @cython.locals(count=Int, k=Int, at=Int, kind=Int)
    cdef _drop_implied(self, frozenset held)
    cdef Int amount_of(self, Int kind, Int resource) noexcept
    @cython.locals(first=Int, other=Int)
    cdef bint _is_implied_by_one(self, Int resource) noexcept
    @cython.locals(taken=Int)
    cdef bint _is_implied_by_several(self, Int resource) noexcept
    @cython.locals(best=Int, fewest=Int)
    cdef Int _scarcest(self, Int kind) noexcept
    @cython.locals(kinds=Int, first=Int, end=Int, begin=Int, i=Int)
    cdef _merge(self)
    @cython.locals(use=Int)
    cdef tuple demand(self, Int kind)
    @cython.locals(kind=Int)
    cpdef list demands(self)
    @cython.locals(i=Int)
    cpdef list by_operation(self)
