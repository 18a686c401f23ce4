// r1 = the dot product of the vectors at r2 and r3, which have 2 * r4 words
dot:
	add r1, r0, 0
loop:
	ld r5, 0[r2]
	ld r6, 0[r3]
	mul r5, r5, r6
	add r1, r1, r5
	ld r7, 4[r2]
	ld r8, 4[r3]
	mul r7, r7, r8
	add r1, r1, r7
	add r2, r2, 8
	add r3, r3, 8
	add r4, r4, -1
	bnz r4, loop
	ret
