// A store passes an exit under its predicate.
// RUN: schedule -O3
// TOGETHER: if (!p0.new) memw(r1+#0) = r2 | jump:nt
// PACKETS: = 3
	.text
	.globl run
	.type run,@function
run:
	{ p0 = cmp.eq(r0,#0); if (p0.new) jump:nt .Lout }
	{ memw(r1+#0) = r2 }
	{ r0 = memw(r2+#0); r1 = memw(r2+#4); jumpr r31 }
.Lout:
	{ r0 = mpyi(r1,r1); jumpr r31 }
	.size run, .-run
