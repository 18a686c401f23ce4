// The end of a loop after sp1loop0 sets p3, so its count and its stages stay.
// RUN: schedule -O{1,2,3}
// TOGETHER: r3 = #0 | sp1loop0(.L,r2)
// TOGETHER: memw(r0++#4) | if (p3) | :endloop0
// PACKETS: = 3
	.type g,@function
g:	{ r3 = #0 }
	{ r4 = #1 }
	{ p3 = sp1loop0(.L,r2) }
.L:	{ r3 = memw(r0++#4); if (p3) memw(r1++#4) = r3 }:endloop0
	{ memw(r1+#0) = r3; jumpr r31 }
