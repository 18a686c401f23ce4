// The convention frees r28, unless it is reserved.
// RUN: check %s reserved.wrong.s
// EXIT: 0
// RUN: check %s reserved.wrong.s --reserve r28
// ERROR@*: takes r28, which is reserved
	.text
	.globl	mix
	.type	mix,@function
mix:
	r2 = #2; r3 = #3; r4 = #4; r5 = #5; r6 = #6; r7 = #7; r8 = #8
	r9 = #9; r10 = #10; r11 = #11; r12 = #12; r13 = #13; r14 = #14; r15 = #15
	jump .Lbody
.Lbody:
	r1 = memw(r0+#0)
	r1 = mpyi(r1,r1)
	r2 = xor(r2,r1)
	r1 = memw(r0+#4)
	r1 = mpyi(r1,r1)
	r3 = xor(r3,r1)
	r1 = memw(r0+#8)
	r1 = mpyi(r1,r1)
	r4 = xor(r4,r1)
	r1 = memw(r0+#12)
	r1 = mpyi(r1,r1)
	r5 = xor(r5,r1)
	memd(r0+#8) = r3:2
	memd(r0+#16) = r5:4
	memd(r0+#24) = r7:6
	memd(r0+#32) = r9:8
	memd(r0+#40) = r11:10
	memd(r0+#48) = r13:12
	memd(r0+#56) = r15:14
	jumpr r31
	.size	mix, .-mix
