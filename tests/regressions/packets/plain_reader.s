// A plain reader never joins its producer.
// RUN: schedule -t hexagon-v68 -O1
// PACKETS: = 4
	p0 = cmp.eq(r0,#0)
	r1 = mux(p0,r2,r3)
r5:4 = combine(r1,r1)
	memd(r6) = r5:4
