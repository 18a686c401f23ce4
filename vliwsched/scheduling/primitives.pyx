"""The compiled twin of ``primitives.py``, which documents it."""

from libc.stdlib cimport calloc, free, malloc, realloc
from libc.string cimport memcpy, memmove

COMPILED = True
NEVER = 1 << 61
Ints = list[int]

cdef Int EMPTY = NEVER
cdef enum:
    CHUNK = 120  # small arrays are cut from blocks of so many integers
    SHORT = 8  # up to so many items are sorted by insertion
    LEAST_PAGES = 64


cdef class Memory:
    def __cinit__(self):
        self.free, self.room = self.first, sizeof(self.first) // sizeof(Int)

    def __dealloc__(self):
        cdef void** block
        while self.blocks:
            block, self.blocks = self.blocks, <void**>self.blocks[0]
            free(block)

    cdef Array ints(self, Int count) except NULL:
        cdef void** block
        if count <= self.room:
            self.free, self.room = self.free + count, self.room - count
            return self.free - count
        block = <void**>calloc(max(count, CHUNK) + 1, sizeof(Int))
        if not block:
            raise MemoryError
        block[0], self.blocks = self.blocks, block
        if CHUNK - count > self.room:
            self.free, self.room = <Array>block + 1 + count, CHUNK - count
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
        cdef Int[CHUNK] near
        cdef Array spare = near
        if count > CHUNK:
            spare = <Array>malloc(count * sizeof(Int))
            if not spare:
                raise MemoryError
        merge_sort(items, count, key, spare)
        if count > CHUNK:
            free(spare)


cdef void merge_sort(Array items, Int count, Array key, Array spare) noexcept:
    cdef Int half = count >> 1, left = 0, right = half, out = 0
    cdef Int item
    if count <= SHORT:
        for right in range(1, count):
            item, left = items[right], right
            while left and key[item] < key[items[left - 1]]:
                items[left] = items[left - 1]
                left -= 1
            items[left] = item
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


cdef class Calendar:
    def __cinit__(self):
        self.stamp = 1
        self.resize(LEAST_PAGES, False)

    def __dealloc__(self):
        for at in range(self.mask + 1 if self.pages else 0):
            free(self.pages[at])
        free(self.pages)

    cdef int clear(self) except -1:
        if self.count > 2 * self.live + 16 * LEAST_PAGES:  # the dates have moved on
            self.resize(LEAST_PAGES, False)
        self.stamp, self.live = self.stamp + 1, 0
        return 0

    cdef int resize(self, Int size, bint keep) except -1:
        cdef Page** pages = <Page**>calloc(size, sizeof(Page*))
        cdef Page* page
        cdef Int old
        if not pages:
            raise MemoryError
        for old in range(self.mask + 1 if self.pages else 0):
            page = self.pages[old]
            if page and keep:
                pages[place_of(pages, size - 1, page.resource, page.number)] = page
            elif page:
                free(page)
                self.count -= 1
        free(self.pages)
        self.pages, self.mask = pages, size - 1
        return 0

    cdef Page* find(self, Int resource, Int number) noexcept:
        """Return a page on which something is taken, or NULL."""
        cdef Page* page = self.pages[place_of(self.pages, self.mask, resource, number)]
        return page if page and page.stamp == self.stamp else NULL

    cdef Page* page(self, Int resource, Int number) except NULL:
        cdef Page* page = self.pages[place_of(self.pages, self.mask, resource, number)]
        if not page:
            if 4 * self.count > self.mask:
                self.resize(4 * (self.mask + 1), True)
            page = <Page*>malloc(sizeof(Page))
            if not page:
                raise MemoryError
            page.resource, page.number, page.stamp = resource, number, 0
            self.pages[place_of(self.pages, self.mask, resource, number)] = page
            self.count += 1
        if page.stamp != self.stamp:
            page.stamp, page.skip, page.full, page.used = self.stamp, 1, 0, 0
            self.live += 1
        return page

    cdef Int take_anywhere(self, Int resource, Int capacity, Int amount, Int release) except? -1:
        cdef Page* page
        cdef Page* further
        cdef unsigned long long free
        cdef Int at
        while True:
            page = self.page(resource, release >> 6)
            free = ~page.full >> (release & 63)
            if not free:
                further = NULL if ~page.full else self.find(resource, page.number + page.skip)
                if further and not ~further.full:
                    page.skip += further.skip
                release = (page.number + page.skip) * 64
                continue
            release += lowest_bit(free)
            at = release & 63
            amount += page.taken[at] if page.used >> at & 1 else 0
            page.taken[at] = amount
            page.used |= 1ULL << at
            page.full |= <unsigned long long>(amount >= capacity) << at
            amount -= capacity
            if amount <= 0:
                return release

    cdef bint is_full(self, Int resource, Int cycle) noexcept:
        cdef Page* page = self.find(resource, cycle >> 6)
        return page != NULL and page.full >> (cycle & 63) & 1


cdef inline Int place_of(Page** pages, Int mask, Int resource, Int number) noexcept:
    """Where a page is or belongs. `Calendar.take` looks only at the first place."""
    cdef Int at = number * 37 + resource & mask
    while pages[at] and (pages[at].number != number or pages[at].resource != resource):
        at = 5 * at + 1 & mask
    return at
