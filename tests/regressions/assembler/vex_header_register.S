// A header may name a register.
// RUN: run -O{0,1,2,3}
// RESULT: 00000032
#include "vex_names.h"
.section .text
run::
	c0 mov $r0.3 = 1
	c0 mov $r0.4 = 0
;;
	c0 mov $r0.4 = 40
;;
	c0 add $r0.3 = $r0.3, ACC
;;
	c0 mov $r0.4 = 9
;;
	c0 add $r0.3 = $r0.3, $r0.4
;;
	c0 return $r0.1 = $r0.1, 0, $l0.0
;;
