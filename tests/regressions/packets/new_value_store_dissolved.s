// A new-value store is dissolved where that pays.
// RUN: schedule -t hexagon-v68 -O1
// PACKETS: = 2
// COUNT: <= 1 | .new
	{ r1 = #1; memw(r4) = r1.new }
	{ r2 = #2; memw(r4+#4) = r2.new }
	{ r3 = #3; memw(r4+#8) = r3.new }
