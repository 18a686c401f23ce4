## Empty bundles and xnop are cycles, but not operations.
## RUN: run --json
## CYCLES: = 10
## REPORT: operations = 3
run::
	mov $r0.3 = 1
	xnop 3
;;
;;
	nop
;;
	goto out
	xnop 2
;;
out:
	return $r0.1 = $r0.1, 0, $l0.0
;;
