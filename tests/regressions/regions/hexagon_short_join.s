// The header's addition moves to its predecessors, and the load behind its jump takes the room.
// RUN: schedule -O3
// TOGETHER: jump:nt .Lout | memw(r0+{{r\d+}}<<#2)
// ASSEMBLES:
	.text
	.globl run
	.type run,@function
run:
	{ r3 = #0; r2 = asl(r2,#1) }
	{ r2 = asl(r2,r1) }
.Lloop:
	{ r4 = add(r3,#2); if (!cmp.gt(r2,r4.new)) jump:nt .Lout }
	{ r5 = memw(r0+r4<<#2) }
	{ r7 = xor(r5,r1); if (cmp.eq(r7.new,#0)) jump:nt .Lzero }
.Lnext:
	{ r3 = asl(r5,#1) }
	{ r6 = setbit(r3,#0); if (cmp.gt(r6.new,r1)) jump:t .Lloop }
.Lout:
	{ r0 = r3; jumpr r31 }
.Lzero:
	{ r5 = add(r1,#1); memw(r0+#0) += r7; jump .Lnext }
	.size run, .-run
