// An argument may point at a global that another argument indexes.
// RUN: schedule -O1 -t hexagon-v68 --noalias f
// ORDER: ) = r5 | {{r6 = memw}}
	.text
	.globl f
	.type f,@function
f:
	r5 = mpyi(r5,r5)
	r5 = mpyi(r5,r5)
	memw(r0+#0) = r5
	r6 = memw(r1+##table)
	r6 = mpyi(r6,r6)
	r0 = mpyi(r6,r6)
	jumpr r31
	.size f, .-f
