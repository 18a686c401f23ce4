// A pointer that is rebuilt from its distance to another is still itself.
// RUN: schedule -O1 -t hexagon-v68 --noalias f
// ORDER: ) = r5 | {{r6 = memw}}
	.text
	.globl f
	.type f,@function
f:
	r5 = mpyi(r5,r5)
	r5 = mpyi(r5,r5)
	r7 = memw(r0+#0)
	r2 = sub(r1,r0)
	r2 = add(r2,r0)
	memw(r1+#0) = r5
	r6 = memw(r2+#0)
	memw(r0+#0) = r7
	r6 = mpyi(r6,r6)
	r0 = mpyi(r6,r6)
	jumpr r31
	.size f, .-f
