"""LLVM IR to sequential assembly; `compile.py` shows the stages.

A tuning constant that is "by judgement" has no measurement behind it. It changes the speed of the
code or of the compiler, never a result.
"""
