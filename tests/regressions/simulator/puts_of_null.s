## RUN: run -t no_waiting.toml
## ERROR@*: in puts: bad address
.section .text
run::
	call $l0.0 = puts
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
