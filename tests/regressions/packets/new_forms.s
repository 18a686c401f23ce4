// New predicates and new values are formed.
// RUN: schedule -t hexagon-v68 -O1
// PACKETS: = 1
// OUTPUT: p0 = cmp.eq(r0,#0){{\s+}}r1 = add(r2,r3){{\s+}}if (p0.new) memw(r4) = r1.new{{\s+}}if (!p0.new) jump:nt a
	p0 = cmp.eq(r0,#0)
	r1 = add(r2,r3)
	if (p0) memw(r4) = r1
	if (!p0) jump a
