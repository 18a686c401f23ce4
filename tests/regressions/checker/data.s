// A separator hides no data.
// RUN: check %s data.wrong.s
// ERROR@data.wrong.s:10: .word 9
	.text
	.globl	run
	.type	run,@function
run:
	r0 = memw(##D)
	jumpr r31
	.size	run, .-run
	.data
D:
	.word	1
