// RUN: schedule -t hexagon-v68
f:	r0 = add(r32,#1)     // WARNING: no register 'r32'
	if (p4) r1 = r0      // WARNING: no register 'p4'
	r33:32 = r1:0        // WARNING: no register 'r33:32'
	jumpr r31
