## A bundle reads its registers before it writes them.
## RUN: run --json
## RESULT: 00000024
run::
	mov $r0.2 = 1
	mov $r0.3 = 20
;;
	mov $r0.2 = $r0.3
	mov $r0.3 = $r0.2
;;
	sh4add $r0.3 = $r0.3, $r0.2
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
