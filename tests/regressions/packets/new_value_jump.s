// A new-value jump keeps its producer.
// RUN: schedule -t hexagon-v68 -O1
// PACKETS: = 1
// OUTPUT: r2 = #1{{\s+}}r0 = memw(r1){{\s+}}if (cmp.eq(r0.new,#0)) jump:t a
	r2 = #1
	{ r0 = memw(r1); if (cmp.eq(r0.new,#0)) jump:t a }
