## A bundle reads memory before it writes it.
## RUN: run --json -t two_ports.toml
## RESULT: 00000009
run::
	stw x[$r0.0] = $r0.0
	ldw $r0.3 = x[$r0.0]
;;
;;
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
.section .data
x: .data4 9
