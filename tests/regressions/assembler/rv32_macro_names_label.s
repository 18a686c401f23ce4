# A label that only a macro jumps to is in use.
# RUN: schedule -t rv32im-dual
# RUN: schedule -t rv32im-dual --keep-macros
# RESULT: 00000047
	.macro	skip_if_set reg, n
	bnez	\reg, .Ltmp\n
	.endm
	.text
	.globl	run
run:
	li	a0, 7
	li	a3, 1
	li	a2, 0
	la	a1, word
	skip_if_set a3, 1
	addi	a0, a0, 1000
	addi	a0, a0, 1000
.Ltmp1:
	lw	a2, 0(a1)
	add	a0, a0, a2
	ret
	.data
word:	.word	64
