"""The routines for which a machine may have no instruction, as IR.

They are compiled like the user's code and counted in its cycles. Their pointers are one word.
"""

PREFIX = "__vliwsched_"
"""Of their names. In their source it is a dot."""
