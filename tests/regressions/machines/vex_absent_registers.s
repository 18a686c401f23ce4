## Code for a larger machine is scheduled, with a warning where it first needs more.
## RUN: schedule -O{0,2} -t rvex-4
run::
	c0 mov $r0.999 = 6               ## WARNING: no register '$r0.999': it has 63 general
	c0 cmpeq $b0.8 = $r0.999, 6      ## WARNING: no register '$b0.8': it has 8 branch
	c0 ldw.d $r0.62 = -4[$r0.1]      ## WARNING: no dismissible load
	c0 slct $r0.3 = $b0.8, $r0.999, $r0.62
	c0 return $r0.1 = $r0.1, 0, $l0.0
## RESULT: 00000006
