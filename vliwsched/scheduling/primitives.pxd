cimport cython

ctypedef long long Int
ctypedef long long* Array

@cython.final
cdef class Memory:
    cdef void** blocks
    cdef Array ints(self, Int count) except NULL
    cdef Array array(self, list values) except NULL
    cdef void copy(self, Array target, Array source, Int count) noexcept
    cdef void insert(self, Array items, Int count, Int position, Int item) noexcept
    cdef void sort(self, Array items, Int count, Array key) except *

@cython.final
cdef class Heap:
    cdef Array pairs
    cdef Int count, room, key, item
    cdef int push(self, Int key, Int item) except -1
    cdef Int pop(self) noexcept

@cython.final
cdef class Table:
    cdef Memory memory
    cdef Array cells  # (stamp, key, value); a cell with an old stamp is free
    cdef Int mask, stamp

    cdef inline Array cell(self, Int key) noexcept:
        cdef Int at = (key + (key >> 52) * 0x1E3779B1) & self.mask
        while self.cells[3 * at] == self.stamp and self.cells[3 * at + 1] != key:
            at = (5 * at + 1) & self.mask
        return self.cells + 3 * at

    cdef inline Int get(self, Int key, Int absent) noexcept:
        cdef Array cell = self.cell(key)
        return cell[2] if cell[0] == self.stamp else absent

    cdef inline void put(self, Int key, Int value) noexcept:
        cdef Array cell = self.cell(key)
        cell[0], cell[1], cell[2] = self.stamp, key, value

    cdef inline void clear(self) noexcept:
        self.stamp += 1
