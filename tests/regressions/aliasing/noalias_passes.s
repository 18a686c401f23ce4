// A load through one argument passes a store through another.
// RUN: schedule -O1 -t hexagon-v68 --noalias f
// ORDER: = memw(r1 | memw(r0+#0) =
// RUN: check %s %o -t hexagon-v68
// EXIT: 1
	.text
	.globl f
	.type f,@function
f:
	r2 = mpyi(r2,r2)
	r2 = mpyi(r2,r2)
	memw(r0+#0) = r2
	r3 = memw(r1+#0)
	r3 = mpyi(r3,r3)
	r0 = mpyi(r3,r3)
	jumpr r31
	.size f, .-f
