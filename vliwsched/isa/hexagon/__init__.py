"""Qualcomm Hexagon, as clang writes it and llvm-mc reads it."""
