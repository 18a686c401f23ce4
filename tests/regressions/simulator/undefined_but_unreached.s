## What is never reached may be undefined.
## RUN: run --json
## RESULT: 00000000
run::
	goto out
;;
	mov $r0.3 = x
;;
	call $l0.0 = f
;;
out:
	return $r0.1 = $r0.1, 0, $l0.0
;;
