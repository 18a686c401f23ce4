"""Dialects: reading and writing assembly, and what each operation reads and writes."""
