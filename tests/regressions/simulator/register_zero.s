## Register zero stays zero.
## RUN: run --json -t no_waiting.toml
## RESULT: 00000001
run::
	mov $r0.0 = 5
;;
	ldw $r0.0 = 0[$r0.1]
;;
	add $r0.3 = $r0.0, 1
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
