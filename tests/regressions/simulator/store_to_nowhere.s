## RUN: run -t no_waiting.toml
## ERROR@*: bad address: 0xfffffffc
.section .text
run::
	mov $r0.2 = -4
;;
	stb 0[$r0.2] = $r0.2
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
