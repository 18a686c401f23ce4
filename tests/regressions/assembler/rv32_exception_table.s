# A label that a table names stays on its access.
# RUN: schedule -t rv32im-dual
# LABEL: 1 | sw a1
# ORDER: sw | mul a2
	.text
	.globl	poke
	.type	poke,@function
poke:
	li	a3, 0
1:	sw	a1, 0(a0)		# may fault; the table below names its address
	addi	a4, a4, 1
	addi	a5, a5, 1
	mul	a2, a2, a2
	mul	a0, a2, a4
	ret
2:	li	a0, -14
	ret
	.size	poke, .-poke
	.section __ex_table,"a"
	.word	1b, 2b
