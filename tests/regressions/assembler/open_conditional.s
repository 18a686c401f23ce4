// A conditional on a name that nothing defines stays, and so do the labels that it may name.
// RUN: schedule -O{1,2,3}
// OUTPUT: .ifdef FAST
// OUTPUT: .Lout:
// ORDER: mpyi | r4 = add
// RESULT: 00000096
// RUN: schedule -D FAST
// OUTPUT-NOT: .ifdef
// RESULT: 0000006c
// RUN: schedule -U FAST
// OUTPUT-NOT: .ifdef
// RESULT: 00000096
	.macro	leave name
	jump .L\name
	.endm
	.globl	run
	.type	run,@function
run:
	r0 = #7
	r4 = #1
	.ifdef FAST
	leave out
	.endif
	r0 = mpyi(r0,r0)
.Lout:
	r4 = add(r4,#100)
	r0 = add(r0,r4)
	jumpr r31
	.size	run, .-run
