// The promise does not say that memory stays as it is: a loop that waits still loads in each turn.
// RUN: schedule -O3 -t hexagon-v68 --noalias f
// ORDER: .Lwait: | jumpr
// NO-LATER: .Lwait: | = memw(r0
	.text
	.globl f
	.type f,@function
f:
	r2 = #0
.Lwait:
	r3 = memw(r0+#0)
	r2 = add(r2,#1)
	memw(r1+#0) = r2
	p0 = cmp.eq(r3,#0)
	if (p0) jump .Lwait
	jumpr r31
	.size f, .-f
