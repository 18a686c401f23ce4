## RUN: run -t no_waiting.toml
## ERROR@*: 'ldw {{.*}}': bad address: 0x00000008
.section .text
run::
	ldw $r0.3 = 8[$r0.0]
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
