## A select need not wait as a branch must.
## RUN: run --json
## RESULT: 00000000
run::
	cmpne $b0.0 = $r0.1, 0
;;
	slct $r0.3 = $b0.0, $r0.0, 5
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
