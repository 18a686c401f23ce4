## A parked result loses when its bundle is split.
## RUN: schedule -O1 -t single.toml
## RESULT: 00000005
.proc
.entry caller, arg()
run::
	mov $r0.3 = 5
	addcg $r0.3, $b0.1 = $r0.0, $r0.0, $b0.0
;;
.return ret($r0.3:u32)
	return $r0.1 = $r0.1, 0, $l0.0
;;
.endp
