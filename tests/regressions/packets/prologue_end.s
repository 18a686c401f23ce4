// The end of the prologue follows all of it.
// RUN: schedule -t hexagon-v68 -O1
// COUNT: = 1 | prologue_end
// OUTPUT: r1 = #1{{(?s:.*)}}memw{{(?s:.*)}}prologue_end
	.loc 1 7 0
	allocframe(#8)
	memw(r30+#-4) = r0
	.loc 1 8 3 prologue_end
	r1 = #1
	r1 = add(r1,#1)
	r1 = add(r1,#2)
	dealloc_return
