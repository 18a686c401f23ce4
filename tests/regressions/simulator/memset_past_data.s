## RUN: run -t no_waiting.toml
## ERROR@*: bad address
.section .text
run::
	mov $r0.3 = x
	mov $r0.5 = -1
;;
	call $l0.0 = memset
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
.section .data
x: .data4 missing
