## RUN: run -t no_waiting.toml
## ERROR@*: aborted
.section .text
run::
	call $l0.0 = abort
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
