cimport cython
from vliwsched.scheduling.graph cimport Graph
from vliwsched.scheduling.kinds cimport Kinds
from vliwsched.scheduling.primitives cimport Array, Int, Memory

@cython.final
cdef class Bundle:
    cdef Graph graph
    cdef object legal
    cdef Memory memory
    cdef Array room, members, choice, _sorted
    cdef Int count, _cycle, _sign, _most_digits
    cdef dict booked, _verdicts

    @cython.locals(other=Bundle)
    cpdef Bundle fresh(self)
    cdef void clear(self) noexcept
    cdef void open(self, Int cycle, bint mirrored) noexcept
    cdef bint has_room(self, Int kind) noexcept
    cdef bint fits_briefly(self, Int i) noexcept
    @cython.locals(at=Int, j=Int, to=Int, digits=Int, key=object)
    cdef bint allows(self, Int i) except -1
    @cython.locals(at=Int)
    cdef tuple _tuple(self, Int count)
    cdef int add(self, Int i) except -1
    cdef bint add_with_next_table(self, Int i) except -1
    cdef void restore(self, Int i) noexcept
    cdef Py_ssize_t remove_last(self) except -1
    cdef Int taken(self, Int key) noexcept
    @cython.locals(key=Int)
    cdef list booked_from(self, Int cycle)
    cdef Int _key(self, Kinds tables, Int cell) noexcept
    cdef Int _first_fit(self, Kinds tables, Int kind, Int first, bint brief) noexcept
    @cython.locals(amount=Int)
    cdef int _book(self, Kinds tables, Int i, Int times) except -1
