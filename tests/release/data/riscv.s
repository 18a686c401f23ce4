	.globl	f
f:	lw a0, 0(a1)
	addi a0, a0, 1
	lw a2, 4(a1)
	add a0, a0, a2
	fence
	bnez a0, f
	ret
