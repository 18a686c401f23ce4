// A macro may end a bundle.
// RUN: schedule
// CYCLES: = 2
// RUN: run
// RESULT: 00000003
#define CUT ;;
run::
	c0 mov $r0.3 = 1
CUT
	c0 add $r0.3 = $r0.3, 2
;;
	c0 return $r0.1 = $r0.1, 0, $l0.0
;;
