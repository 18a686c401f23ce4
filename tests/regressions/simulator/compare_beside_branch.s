## A branch reads its condition before its bundle writes it.
## RUN: run --json
## RESULT: 00000002
run::
	cmpeq $b0.0 = $r0.0, 0
	br $b0.0, out
	mov $r0.3 = 1
;;
	add $r0.3 = $r0.3, 1
;;
out:
	return $r0.1 = $r0.1, 0, $l0.0
;;
