// A header may name a register.
// RUN: schedule -O1 -t rv32im-dual
// ORDER: add a0, a0, SAMPLE | lw
#include "rv_names.h"
	.text
	.globl	run
run:
	la	a1, pair
	li	a0, 5
	li	a2, 100
	j	.Lsum
.Lsum:
	addi	a0, a0, 1
	addi	a0, a0, 1
	add	a0, a0, SAMPLE
	lw	a2, 4(a1)
	add	a0, a0, a2
	ret
	.data
pair:	.word	7, 9
