// Forms that no compiler writes are scheduled too.
// RUN: schedule -O1
// MESSAGE-NOT: stays as it is
// PACKETS: <= 4
// ASSEMBLES:
f:	{ r1:0 = vrcmpys(r1:0,r3:2):<<1:sat:raw:lo }
	{ r0 = tableidxb(r1,#1,#1):raw }
	{ r0 = vasrhub(r1:0,#1):sat }
	{ r5 = asrrnd(r5,#1) }
	{ jumpr r31 }
