## Only paths that run are checked.
## RUN: run --json
## CYCLES: = 2
run::
	goto out
;;
	ldw $r0.3 = 0[$r0.1]
;;
	add $r0.4 = $r0.3, 1
;;
out:
	return $r0.1 = $r0.1, 0, $l0.0
;;
