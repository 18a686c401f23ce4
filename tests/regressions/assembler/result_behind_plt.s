// A result in a scratch register comes back through a tail jump to another name.
// RUN: schedule -O{2,3}
// RESULT: 00000051
	.globl	run
	.type	run,@function
run:
	allocframe(#0)
	r0 = #3
	call first@PLT
	r0 = r8
	dealloc_return
	.size	run, .-run
	.type	first,@function
first:
	jump other
	.size	first, .-first
	.type	second,@function
second:
	r8 = mpyi(r0,r0)
	r8 = mpyi(r8,r8)
	jumpr r31
	.size	second, .-second
	.equ	other, second
