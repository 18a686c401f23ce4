## RUN: run -t no_waiting.toml
## ERROR@*: not an allocated object
.section .text
run::
	mov $r0.3 = x
;;
	call $l0.0 = free
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
.section .data
x: .data4 missing
