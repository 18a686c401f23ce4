"""The values that the scheduling options take."""

LEVELS = (0, 1, 2, 3)
DEFAULT_LEVEL = 2
DRIVER_LEVEL = 1
"""The default of `as`, which is lower to keep builds quick."""
ALGORITHMS = ("auto", "list", "lppa", "exact")
EFFORTS = ("quick", "normal", "full")
MEMORY_MODES = ("disjoint", "strict")
