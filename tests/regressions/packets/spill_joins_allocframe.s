// A spill joins allocframe, with the old stack pointer.
// RUN: schedule -t hexagon-v68 -O1
// TOGETHER: memw(r29+#-12) = r2 | allocframe
// RESULT: 00000005
	.text
	.globl run
	.type run,@function
run:
	r2 = #5
	jump a
a:
	allocframe(#16)
	memw(r29+#12) = r2
	r0 = memw(r30+#-4)
	dealloc_return
