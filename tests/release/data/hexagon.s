	.globl	f
	.type	f,@function
f:	loop0(.Ltop,r2)
.Ltop:	r3 = memw(r1++#4)
	r3 = asr(r3,#3)
	{ r0 = add(r0,r3) }:endloop0
	jumpr r31
	.size	f, .-f
	.globl	g
	.type	g,@function
g:
// vliwsched: off
	r0 = add(r0,#-1)
// vliwsched: on
	p0 = cmp.eq(r0,#0)
	if (!p0) jump g
	jumpr r31
	.size	g, .-g
