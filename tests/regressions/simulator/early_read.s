## A message names the place and both operations.
## RUN: run --json
## ERROR@+4: :1: error: 'add $r0.4 = $r0.3, 1': reads $r0.3 1 cycle after 'ldw $r0.3 = 0[$r0.1]' (line 5), whose latency is 3
run::
	ldw $r0.3 = 0[$r0.1]
;;
	add $r0.4 = $r0.3, 1
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
