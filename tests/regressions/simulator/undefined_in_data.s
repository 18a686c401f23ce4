## RUN: run -t no_waiting.toml
## ERROR@*: undefined symbol 'missing'
.section .text
run::
	ldw $r0.2 = x[$r0.0]
;;
	ldw $r0.3 = 4[$r0.2]
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
.section .data
x: .data4 missing
