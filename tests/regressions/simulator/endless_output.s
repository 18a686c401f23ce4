## Endless output is stopped.
## RUN: run --json
## ERROR@*: printed more than
run::
top:
	mov $r0.3 = format
;;
	call $l0.0 = printf
;;
	goto top
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
.section .data
format: .asciz "%1000000d"
