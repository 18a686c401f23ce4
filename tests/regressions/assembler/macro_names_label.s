// A label that only a macro jumps to is in use.
// RUN: schedule -O{1,2,3}
// RUN: schedule -O{1,2,3} --keep-macros
// RESULT: 00000070
	.macro	skip_if_set reg, name
	if (\reg != #0) jump:t .L\name
	.endm
	.text
	.globl	run
	.type	run,@function
run:
	r0 = #7
	r3 = #1
	r4 = #5
	skip_if_set r3, out
	r0 = mpyi(r0,r0)
	r0 = mpyi(r0,r0)
.Lout:
	r4 = add(r4,#100)
	r0 = add(r0,r4)
	jumpr r31
	.size	run, .-run
