top:	ld r1, [r2++]
	xor r3, r3, r1
	r4 = add(r4, #1)
	cmp r4, r5
	beq top
