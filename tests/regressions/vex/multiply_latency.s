## The two constants share a bundle, and the product is ready when the function returns.
## RUN: schedule -O{1,2} -t vex-4
## TOGETHER: = 6 | = 7
## ORDER: mov | mpyll
## CYCLES: <= 3
## RESULT: 0000002a
.section .text
run::
	c0 mov $r0.3 = 6
	c0 mov $r0.4 = 7
	c0 mpyll $r0.3 = $r0.3, $r0.4
	c0 return $r0.1 = $r0.1, 0, $l0.0
