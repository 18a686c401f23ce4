## stop ends the run after its bundle.
## RUN: run --json
## RESULT: 00000003
## CYCLES: = 1
## REPORT: operations = 2
run::
	stop
	mov $r0.3 = 3
;;
	mov $r0.3 = 4
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
