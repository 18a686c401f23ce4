// A callee in the file has its own arguments, under any name.
// RUN: schedule -O{1,2,3}
// RESULT: 00000051
	.text
	.globl	run
	.type	run,@function
run:
	allocframe(#0)
	r0 = #3
	r8 = mpyi(r0,r0)
	r8 = mpyi(r8,r8)
	call h
	dealloc_return
	.size	run, .-run
	.type	g,@function
g:				// takes its argument in r8
	r0 = r8
	jumpr r31
	.size	g, .-g
	.set	h, g
