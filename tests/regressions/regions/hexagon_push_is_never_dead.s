// Only an interrupt reads this push before dealloc_return overwrites it, and the store needs it.
// RUN: schedule -O{2,3}
// NO-LATER: r29 = | memw({{r\d+}}+#0) =
	.globl	f
	.type	f,@function
f:	allocframe(#16)
	r2 = sub(r29,r0)
	r29 = r2
	memw(r2+#0) = r1
	r3 = memw(r4+#0)
	r0 = mpyi(r3,r3)
	r3 = memw(r4+#4)
	r1 = mpyi(r3,r3)
	r3 = memw(r4+#8)
	r0 = add(r0,r3)
	dealloc_return
	.size	f, .-f
