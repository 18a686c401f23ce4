"""The assembler's language, in and out. It knows no instruction set."""
