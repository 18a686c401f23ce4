"""Lower LLVM instructions of any type to operations on 32-bit words."""
