// Strict memory keeps loads in order.
// RUN: schedule -O1 --memory strict
// ORDER: (r6) | (r7)
// RUN: schedule -O1
// ORDER: (r7) | (r6)
	r6 = add(r6,#4)
	r0 = memw(r6)
	r1 = memw(r7)
	r1 = add(r1,#1)
	r1 = add(r1,#2)
