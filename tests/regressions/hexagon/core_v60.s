// A file for V60 gets its packets: there a jump needs one of the two slots of the multiplies.
// RUN: schedule -O{1,2}
// REPORT: target = "hexagon-v60"
// ASSEMBLES: -mcpu=hexagonv60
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
