// V60 refuses some packets of the machine that is named.
// RUN: schedule -O{1,2,3} -t hexagon-v68
// WARNING@*: for Hexagon V60
// UNCHANGED:
	.attribute	4, 60
	.text
	.globl	f
	.type	f,@function
f:
	r3 = mpyi(r7,r3)
	r2 = mpyi(r6,r5)
	if (!p0) jump:nt .Lz
	r0 = add(r2,r3)
.Lz:	jumpr r31
	.size	f, .-f
