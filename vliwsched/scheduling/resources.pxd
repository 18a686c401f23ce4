cdef bint _is_implied_by_one(resource, list users, tuple capacity, set others) except -1
cdef bint _is_implied_by_several(resource, list users, tuple capacity, set others) except -1
