## The simulator runs what macros lay out.
## RUN: run -O{0,3}
## RESULT: 00000009
run::
	c0 ldw $r0.3 = (squares + 12)[$r0.0]
	c0 return $r0.1 = $r0.1, 0, $l0.0
	.data
	.align 4
squares:
	.set n, 0
	.rept 5
	.data4 n * n
	.set n, n + 1
	.endr
