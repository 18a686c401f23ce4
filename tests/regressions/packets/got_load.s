// A load from the global offset table passes a store, even under strict memory.
// RUN: schedule -t hexagon-v68 -O1 --memory strict
// ORDER: g@GOT | memw(r2)
	r2 = add(r2,#4)
	memw(r2) = r3
	r0 = memw(r1+##g@GOT)
	r0 = add(r0,#1)
