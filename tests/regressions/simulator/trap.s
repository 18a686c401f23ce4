## RUN: run -t no_waiting.toml
## ERROR@*: traps are not simulated
.section .text
run::
	trap $r0.0, 1
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
