"""A graph of 32-bit operations in SSA form, and the passes that improve it."""
