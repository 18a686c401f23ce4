// A load of data relative to the global offset table passes no store.
// RUN: schedule -t hexagon-v68 -O1 --memory strict
// NO-LATER: memw(r2) | g@GOTREL
	r2 = add(r2,#4)
	memw(r2) = r3
	r0 = memw(r1+##g@GOTREL)
	r0 = add(r0,#1)
