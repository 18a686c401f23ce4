// A pointer that is one of two arguments may be either.
// RUN: schedule -O1 -t hexagon-v68 --noalias f
// ORDER: ) = r5 | {{r6 = memw}}
	.text
	.globl f
	.type f,@function
f:
	r5 = mpyi(r5,r5)
	r5 = mpyi(r5,r5)
	p0 = cmp.eq(r2,#0)
	r3 = r0
	if (p0) r3 = r1
	memw(r1+#0) = r5
	r6 = memw(r3+#0)
	r6 = mpyi(r6,r6)
	r0 = mpyi(r6,r6)
	jumpr r31
	.size f, .-f
