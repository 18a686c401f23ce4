// A diamond behind a new-value jump is predicated.
// RUN: schedule
// PACKETS: <= 3
// OUTPUT-NOT: jump:
	.text
	.globl run
	.type run,@function
run:
	{ r7 = add(r0,r1); if (cmp.eq(r7.new,#0)) jump:nt .Lzero }
	{ memw(r2+#0) = r7; jump .Lend }
.Lzero:
	{ memw(r3+#0) = r1 }
.Lend:
	{ r0 = #0; jumpr r31 }
	.size run, .-run
