## RUN: run -t no_waiting.toml
## ERROR@*: undefined symbol 'missing'
.section .text
run::
	ldw $l0.0 = x[$r0.0]
;;
	goto $l0.0
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
.section .data
x: .data4 missing
