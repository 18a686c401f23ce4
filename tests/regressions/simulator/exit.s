## exit gives the result.
## RUN: run --json
## RESULT: 00000009
run::
	mov $r0.3 = 9
;;
	call $l0.0 = exit
;;
	mov $r0.3 = 1
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
