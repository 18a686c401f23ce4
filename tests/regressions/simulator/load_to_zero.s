## RUN: run -t no_waiting.toml
## ERROR@*: bad address
.section .text
run::
	ldw $r0.0 = 8[$r0.0]
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
