## An edge that is first taken from hot code is checked.
## RUN: run --json
## ERROR@*: reads $r0.3 2 cycles
run::
top:
	add $r0.4 = $r0.4, 1
	cmpeq $b0.0 = $r0.4, 9000
;;
;;
	brf $b0.0, top
	ldw $r0.3 = 0[$r0.1]
;;
;;
	add $r0.4 = $r0.3, 1
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
