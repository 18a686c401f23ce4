# A function that gains is written expanded.
# RUN: schedule -t rv32im-dual
# CYCLES: = 12
# OUTPUT-NOT: square a0
# RESULT: 0000001d
# RUN: schedule -t rv32im-dual --keep-macros
# OUTPUT: square a0, 0
# RESULT: 0000001d
	.macro	square dst, off
	lw	\dst, \off(a1)
	mul	\dst, \dst, \dst
	.endm
	.text
	.globl	run
run:
	la	a1, four
	square	a0, 0
	square	a2, 4
	square	a3, 8
	add	a0, a0, a2
	add	a0, a0, a3
	ret
	.data
four:	.word	2, 3, 4
