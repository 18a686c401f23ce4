// A pair is renamed as a pair.
// RUN: schedule -O1
// PACKETS: = 7
// RUN: schedule -O2
// PACKETS: <= 6
	.text
	.globl run
	.type run,@function
run:
	{ r7:6 = asl(r3:2,#1) }
	{ r7:6 = mpyu(r6,r7) }
	{ memd(r4+#8) = r7:6 }
	{ r7:6 = asl(r3:2,#2) }
	{ r7:6 = mpyu(r6,r7) }
	{ memd(r4+#16) = r7:6 }
	{ r7:6 = asl(r3:2,#3) }
	{ r7:6 = mpyu(r6,r7) }
	{ memd(r4+#24) = r7:6 }
	{ jumpr r31 }
	.size run, .-run
