cimport cython
from vliwsched.scheduling.modulo_matching cimport Matching
from vliwsched.scheduling.modulo_rows cimport Rows
from vliwsched.scheduling.modulo_stages cimport Stages
from vliwsched.scheduling.primitives cimport Array, Int, Memory

cdef Int NEVER, FIRST_PATIENCE

@cython.final
cdef class ModuloSearch:
    cdef object problem
    cdef Rows rows
    cdef Stages stages
    cdef Matching matching
    cdef Memory memory
    cdef list _before, _numbers
    cdef Array _release, _date, _twin, _decisions
    cdef Int _depth, _restarts, _failures, _patience, _pinned, _last_failed, _random
    cdef readonly bint exhausted

    @cython.locals(i=Int, consistent=bint)
    cpdef resume(self, Int limit)
    cdef bint _restart(self) except -1
    @cython.locals(best=Int, best_late=Int)
    cdef Int _select(self) noexcept
    cdef Int _lateness(self, Int i) noexcept
    cdef bint _decide(self, Int i) except -1
    @cython.locals(j=Int, gap=Int, best=Int, most=Int)
    cdef Py_ssize_t _first_option(self, Int i) except -1
    cdef Int _slack_after(self, Int table) noexcept
    cdef Int _draw(self, Int limit) noexcept
    cdef bint _is_legal(self, Int i, Int row) except -1
    cdef bint _propagate(self) except -1
    cdef void _remove_heavy_tables(self) noexcept
    cdef bint _backtrack(self) except -1
    @cython.locals(i=Int)
    cdef _kernel(self)
