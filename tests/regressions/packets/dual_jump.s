// A lone jump joins the branch before it.
// RUN: schedule -t hexagon-v68 -O1
// LABEL: a | jump b
// OUTPUT: {{\{\s+}}p0 = cmp.eq(r0,#0){{\s+}}if (p0.new) jump:nt a{{\s+}}jump b{{\s+}} }
a: p0 = cmp.eq(r0,#0)
	if (p0) jump a
	jump b
	r0 = #1
b: jumpr r31
