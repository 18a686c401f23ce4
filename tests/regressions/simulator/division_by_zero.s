## RUN: run -t no_waiting.toml
## ERROR@*: in _i_div: division by zero
.section .text
run::
	call $l0.0 = _i_div
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
