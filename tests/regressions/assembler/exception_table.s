// A label that a table names stays on its access.
// RUN: schedule -O{1,2,3}
// LABEL: 1 | r6 = memw(r0+#0)
// ORDER: r6 = #0 | r6 = memw | r2 = memw
// PACKETS: <= 6
	.text
	.globl	peek
	.type	peek,@function
peek:
	{ r6 = #0 }
1:	{ r6 = memw(r0+#0) }
	{ r2 = memw(r1+#0) }
	{ r3 = memw(r1+#4) }
	{ r2 = mpyi(r2,r3) }
	{ r0 = add(r2,r6) }
	{ jumpr r31 }
2:	{ r0 = #-14; jumpr r31 }
	.size	peek, .-peek
	.section __ex_table,"a"
	.long	1b, 2b
