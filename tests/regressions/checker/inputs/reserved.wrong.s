	.text
	.globl	mix
	.type	mix,@function
mix:
	{
		r2 = #2
		r6 = #6
		r7 = #7
		r1 = memw(r0+#0)
	}
	{
		r3 = #3
		r4 = #4
		memd(r0+#24) = r7:6
		r28 = memw(r0+#4)
	}
	{
		r5 = #5
		r8 = #8
		r1 = mpyi(r1,r1)
		r7 = memw(r0+#8)
	}
	{
		r9 = #9
		r2 = xor(r2,r1)
		r28 = mpyi(r28,r28)
		r6 = memw(r0+#12)
	}
	{
		r10 = #10
		r11 = #11
		r12 = #12
		r7 = mpyi(r7,r7)
	}
	{
		r13 = #13
		r14 = #14
		r15 = #15
		r1 = mpyi(r6,r6)
	}
	{
		memd(r0+#32) = r9:8
		memd(r0+#40) = r11:10
		r3 = xor(r3,r28)
		r4 = xor(r4,r7)
	}
	{
		memd(r0+#48) = r13:12
		memd(r0+#56) = r15:14
		r5 = xor(r5,r1)
	}
	{
		memd(r0+#8) = r3:2
		memd(r0+#16) = r5:4
		jumpr r31
	}
.Lbody:
	.size	mix, .-mix
