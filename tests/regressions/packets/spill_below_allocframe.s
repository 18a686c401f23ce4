// A spill never rises above allocframe.
// RUN: schedule -t hexagon-v68 -O1
// NO-LATER: allocframe | memd
	.text
	.globl run
	.type run,@function
run:
	r31 = add(r31,#0)
	r31 = add(r31,#0)
	{ memd(r29+#-16) = r17:16; allocframe(#8) }
	r16 = #1
	r16 = add(r16,#1)
	r16 = add(r16,#1)
	r0 = #0
