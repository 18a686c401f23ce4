// So is one that looks like a debugger's.
// RUN: schedule -O{1,2,3}
// RUN: schedule -O{1,2,3} --keep-macros
// RESULT: 00000070
	.macro	skip_if_set reg, name
	if (\reg != #0) jump:t .Ltmp\name
	.endm
	.text
	.globl	run
	.type	run,@function
run:
	r0 = #7
	r3 = #1
	r4 = #5
	skip_if_set r3, 1
	r0 = mpyi(r0,r0)
	r0 = mpyi(r0,r0)
.Ltmp1:
	r4 = add(r4,#100)
	r0 = add(r0,r4)
	jumpr r31
	.size	run, .-run
