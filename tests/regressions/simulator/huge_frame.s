## RUN: run -t no_waiting.toml
## ERROR@*: stack overflow
.section .text
run::
	add $r0.1 = $r0.1, -100000000
;;
	stw 16[$r0.1] = $l0.0
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
