# Text after a semicolon in a comment is no code.
# RUN: schedule -t rv32im-dual
# RESULT: 0000000b
	.text
	.globl	run
run:
	li	a0, 5
	// dropped in the last rewrite: nop; addi a0, a0, 100; addi a0, a0, 20
	addi	a1, a0, 1
	lw	a2, 0(sp)
	add	a0, a0, a1
	and	a2, a2, zero
	add	a0, a0, a2
	ret
