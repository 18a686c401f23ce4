// A loaded word may be a pointer, whatever is added to it.
// RUN: schedule -O1 -t hexagon-v68 --noalias f
// ORDER: ) = r5 | {{r6 = memw}}
	.text
	.globl f
	.type f,@function
f:
	r5 = mpyi(r5,r5)
	r5 = mpyi(r5,r5)
	r2 = memw(r1+#0)
	r2 = add(r2,r3)
	memw(r0+#0) = r5
	r6 = memw(r2+#0)
	r6 = mpyi(r6,r6)
	r0 = mpyi(r6,r6)
	jumpr r31
	.size f, .-f
