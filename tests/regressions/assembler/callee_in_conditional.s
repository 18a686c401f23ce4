// A callee that we cannot read may take an argument in any register.
// RUN: schedule -O{2,3}
// RESULT: 00000051
	.globl	run
	.type	run,@function
run:
	allocframe(#0)
	r0 = #3
	r8 = mpyi(r0,r0)
	r8 = mpyi(r8,r8)
	call g
	dealloc_return
	.size	run, .-run
	.ifndef OTHER
g:	r0 = r8
	jumpr r31
	.endif
