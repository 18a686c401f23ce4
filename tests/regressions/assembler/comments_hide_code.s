// A comment may start wherever a statement does.
// RUN: schedule -O{1,2}
// RESULT: 00000003
	.globl	run
run:
	r0 = #1; # r0 = #100; r0 = #200
	r1 = #2 /* ; r1 = #300
	} */
	r0 = add(r0,r1)
	jumpr r31
