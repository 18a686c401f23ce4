// A new-value jump is formed.
// RUN: schedule
// TOGETHER: r7 = memw(r0+#0) | if (cmp.gt(r7.new,r1)) jump:t .Lother
// REPORT: functions.0.blocks.0.operations = 2
// REPORT: functions.0.blocks.0.packets_after = 1
	.text
	.globl run
	.type run,@function
run:
	{ r7 = memw(r0+#0) }
	{ p0 = cmp.gt(r7,r1) }
	{ if (!p0) jump:nt .Lout }
	{ jump .Lother }
.Lout:
	{ call first }
.Lother:
	{ jump second }
	.size run, .-run
