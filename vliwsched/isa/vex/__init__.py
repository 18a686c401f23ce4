"""The VEX dialect, as HP's compiler, rho-VEX and LLVM-VEX write it."""
