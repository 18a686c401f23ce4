// A spill beside allocframe is seen by its reload.
// RUN: schedule -t hexagon-v68 -O1
// RESULT: 86f26fc1
	.text
	.globl run
	.type run,@function
run:
	r2 = #5
	r2 = mpyi(r2,r2)
	r2 = mpyi(r2,r2)
	{ memw(r29+#-12) = r2; allocframe(#8) }
	r0 = memw(r29+#4)
	r0 = mpyi(r0,r0)
	r0 = mpyi(r0,r0)
	dealloc_return
