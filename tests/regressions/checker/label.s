// A new label may not capture an outside name.
// RUN: check %s label.wrong.s
// ERROR@label.wrong.s:10: captures
	.text
	.globl	run
	.type	run,@function
run:
	r1:0 = combine(#7,#42)
	jump __hexagon_udivsi3
	.size	run, .-run
	.type	f,@function
f:
	jumpr r31
	.size	f, .-f
