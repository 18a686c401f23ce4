"""LLVM IR to sequential VEX assembly; `compile.py` shows the stages."""
