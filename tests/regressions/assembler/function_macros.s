// The macros around a function stay, and do not hold it still.
// RUN: schedule
// RUN: schedule --keep-macros
// CYCLES: = 3
// OUTPUT: begin run
// OUTPUT: finish run
// RESULT: 0000000c
	.macro	begin name
	.globl	\name
	.type	\name,@function
\name:
	.endm
	.macro	finish name
	.size	\name, . - \name
	.endm
	.text
	begin	run
	r1 = #3
	r2 = #4
	r3 = #5
	r0 = add(r1,r2)
	r0 = add(r0,r3)
	jumpr r31
	finish	run
