## A symbol may name a register.
## RUN: run -O{0,2}
## RESULT: 0000000c
	.equ acc, $r0.3
step .req $r0.4
run::
	c0 mov acc = 5
	c0 mov step = 7
	c0 add acc = acc, step
	c0 return $r0.1 = $r0.1, 0, $l0.0
