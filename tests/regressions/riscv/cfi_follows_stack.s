# A .cfi line follows the stack pointer.
# RUN: schedule -t rv32im-dual
# ORDER: addi | li a4
# OUTPUT: addi sp, sp, -16{{\n\t}}.cfi_def_cfa_offset 16
f:
	li a3, 1
	li a4, 1
	addi sp, sp, -16
	.cfi_def_cfa_offset 16
	lw a0, 16(sp)
	mul a0, a0, a0
	ret
