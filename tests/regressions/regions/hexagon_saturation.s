// Saturation is never speculated.
// RUN: schedule
// ORDER: cmp.eq | :sat
// ORDER: jump: | :sat
	.text
	.globl run
	.type run,@function
run:
	{ p0 = cmp.eq(r0,#0); if (p0.new) jump:nt .Lout }
	{ r7 = add(r1,r2):sat }
	{ r0 = add(r7,r7); jumpr r31 }
.Lout:
	{ jumpr r31 }
	.size run, .-run
