"""Instruction sets that a machine file declares, with no Python of their own."""
