cimport cython
from vliwsched.scheduling.graham cimport ListScheduler
from vliwsched.scheduling.graph cimport Graph
from vliwsched.scheduling.intervals cimport Recogniser
from vliwsched.scheduling.lppa cimport Lppa
from vliwsched.scheduling.objective cimport Objective
from vliwsched.scheduling.primitives cimport Int
from vliwsched.scheduling.relaxation cimport Relaxation
from vliwsched.scheduling.windows cimport Windows

@cython.final
cdef class Optimiser:
    cdef readonly Graph graph
    cdef readonly Objective objective
    cdef readonly ListScheduler scheduler
    cdef readonly Relaxation relaxation
    cdef readonly Lppa lppa
    cdef readonly object due, limit
    cdef readonly Int bound, top
    cdef readonly bint monotone, theorem, searched

    @cython.locals(i=Int, count=Int, resource=Int, amount=Int)
    cdef _count_units(self)
    cpdef refute(self, Int value, limit, bint searched=*)
    cpdef Windows attempt(self, Int value, bint both_ways)
