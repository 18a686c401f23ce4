"""Read LLVM IR through llvmlite, in a child process, into the plain data of `ir.py`."""
