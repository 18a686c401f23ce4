"""The compiled twin of ``primitives.py``, which documents it."""

from libc.stdlib cimport calloc, free, malloc, realloc
from libc.string cimport memcpy, memmove

COMPILED = True
NEVER = 1 << 61
Ints = list[int]

cdef Int EMPTY = NEVER


cdef class Memory:
    def __dealloc__(self):
        cdef void** block
        while self.blocks:
            block, self.blocks = self.blocks, <void**>self.blocks[0]
            free(block)

    cdef Array ints(self, Int count) except NULL:
        cdef void** block = <void**>calloc(count + 1, sizeof(Int))
        if not block:
            raise MemoryError
        block[0], self.blocks = self.blocks, block
        return <Array>block + 1

    cdef Array array(self, list values) except NULL:
        cdef Array items = self.ints(len(values))
        for at in range(len(values)):
            items[at] = values[at]
        return items

    cdef void copy(self, Array target, Array source, Int count) noexcept:
        memmove(target, source, count * sizeof(Int))

    cdef void insert(self, Array items, Int count, Int position, Int item) noexcept:
        memmove(items + position + 1, items + position, (count - position) * sizeof(Int))
        items[position] = item

    cdef void sort(self, Array items, Int count, Array key) except *:
        cdef Array spare = <Array>malloc((count + 1) * sizeof(Int))
        if not spare:
            raise MemoryError
        merge_sort(items, count, key, spare)
        free(spare)


cdef void merge_sort(Array items, Int count, Array key, Array spare) noexcept:
    cdef Int half = count >> 1, left = 0, right = half, out = 0
    if count < 2:
        return
    merge_sort(items, half, key, spare)
    merge_sort(items + half, count - half, key, spare)
    if key[items[half - 1]] <= key[items[half]]:
        return
    memcpy(spare, items, half * sizeof(Int))
    while left < half:
        if right < count and key[items[right]] < key[spare[left]]:
            items[out] = items[right]
            right += 1
        else:
            items[out] = spare[left]
            left += 1
        out += 1


cdef inline bint less(Array pair, Int key, Int item) noexcept:
    return pair[0] < key or (pair[0] == key and pair[1] < item)


cdef class Heap:
    def __cinit__(self):
        self.key = EMPTY

    def __dealloc__(self):
        free(self.pairs)

    cdef int push(self, Int key, Int item) except -1:
        cdef Array pairs = self.pairs
        cdef Int at = self.count + 1  # the root is pair 1
        if at >= self.room:
            pairs = <Array>realloc(pairs, 2 * (2 * at + 14) * sizeof(Int))
            if not pairs:
                raise MemoryError
            self.pairs, self.room = pairs, 2 * at + 14
        self.count = at
        while at > 1 and not less(pairs + (at & ~1), key, item):
            pairs[2 * at], pairs[2 * at + 1] = pairs[at & ~1], pairs[at | 1]
            at >>= 1
        pairs[2 * at], pairs[2 * at + 1] = key, item
        self.key, self.item = pairs[2], pairs[3]
        return 0

    cdef Int pop(self) noexcept:
        cdef Array pairs = self.pairs
        cdef Int least = self.item, at = 1, child = 2
        cdef Int key = pairs[2 * self.count], item = pairs[2 * self.count + 1]
        self.count -= 1
        while child <= self.count:
            if child < self.count and less(
                pairs + 2 * child + 2, pairs[2 * child], pairs[2 * child + 1]
            ):
                child += 1
            if not less(pairs + 2 * child, key, item):
                break
            pairs[2 * at], pairs[2 * at + 1] = pairs[2 * child], pairs[2 * child + 1]
            at, child = child, 2 * child
        pairs[2 * at], pairs[2 * at + 1] = key, item
        self.key = pairs[2] if self.count else EMPTY
        self.item = pairs[3] if self.count else 0
        return least


cdef class Table:
    def __init__(self, Int size):
        cdef Int cells = 64
        while cells < 4 * size:
            cells *= 2
        self.memory = Memory()
        self.cells = self.memory.ints(3 * cells)
        self.mask = cells - 1
        self.stamp = 1
