cimport cython

ctypedef long long Int
ctypedef long long* Array

@cython.final
cdef class Memory:
    cdef void** blocks
    cdef Array free
    cdef Int room
    cdef Int[48] first  # small problems need no more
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

cdef extern from *:
    """
    #ifdef __GNUC__
    #define lowest_bit(bits) __builtin_ctzll(bits)
    #else
    static int lowest_bit(unsigned long long bits) {
        int at = 0;
        while (!(bits >> at & 1)) at++;
        return at;
    }
    #endif
    """
    int lowest_bit(unsigned long long bits) noexcept

cdef struct Page:  # 64 cycles of one resource
    Int resource, number
    Int stamp  # with an old one, the page is empty
    Int skip  # once it is full, the way to a later page
    unsigned long long full, used  # a bit for each cycle
    Int[64] taken  # counts only where `used`

@cython.final
cdef class Calendar:
    cdef Page** pages  # a hash table
    cdef Int mask, count, live, stamp

    cdef Page* find(self, Int resource, Int number) noexcept
    cdef Page* page(self, Int resource, Int number) except NULL
    cdef int resize(self, Int size, bint keep) except -1
    cdef Int take_anywhere(self, Int resource, Int capacity, Int amount, Int release) except? -1
    cdef bint is_full(self, Int resource, Int cycle) noexcept
    cdef int clear(self) except -1

    cdef inline Int take(self, Int resource, Int capacity, Int amount, Int release) except? -1:
        cdef Page* page = self.pages[(release >> 6) * 37 + resource & self.mask]
        cdef unsigned long long free
        cdef Int at, taken
        if page and page.stamp == self.stamp and page.number == release >> 6:
            free = ~page.full >> (release & 63)
            if free and page.resource == resource:
                at = (release & 63) + lowest_bit(free)
                taken = amount + (page.taken[at] & -<Int>(page.used >> at & 1))
                if taken <= capacity:
                    page.taken[at] = taken
                    page.used |= 1ULL << at
                    page.full |= <unsigned long long>(taken == capacity) << at
                    return (release & ~63) + at
        return self.take_anywhere(resource, capacity, amount, release)
