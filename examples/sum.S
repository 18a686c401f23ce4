// The sum of the squares of COUNT words at a0, for RV32IM.
#ifndef COUNT
#define COUNT 4
#endif
#define total a1

	.macro	square value, index
	lw	\value, 4 * \index(a0)
	mul	\value, \value, \value
	add	total, total, \value
	.endm

	.globl	sum
	.type	sum, @function
sum:
	li	total, 0
	.set	i, 0
	.rept	COUNT / 2
	square	t0, i
	square	t1, (i + 1)
	.set	i, i + 2
	.endr
	mv	a0, total
	ret
	.size	sum, . - sum
