## RUN: run -t no_waiting.toml
## ERROR@*: stack overflow
.section .text
run::
f:
	add $r0.1 = $r0.1, -4096
;;
	stw 16[$r0.1] = $l0.0
;;
	call $l0.0 = f
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
