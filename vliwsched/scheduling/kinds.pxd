cimport cython
from vliwsched.scheduling.primitives cimport Array, Memory

@cython.final
cdef class Kinds:
    cdef Memory memory
    cdef Array first_table, first_cell, brief, resource, offset, amount
    cdef Array first_claim, claimed, earliest, latest, units
    cdef readonly bint possible
