## The multiplier stays busy into the next turn. Waiting for it would cost two cycles a turn.
## RUN: schedule -O{0,1,2} -t busy_multiplier.toml
## EXECUTED: <= 124
## RESULT: 0000007b
## MESSAGE: holds a unit across the edge
## RUN: schedule -O3 -t busy_multiplier.toml
## EXECUTED: <= 124
## RESULT: 0000007b
.proc
.entry caller, sp=$r0.1, rl=$l0.0, asize=0, arg()
run::
	c0 mov $r0.4 = 0
;;
turn:
	c0 cmplt $b0.0 = $r0.4, 39
	c0 add $r0.4 = $r0.4, 1
;;
	c0 xor $r0.5 = $r0.4, 1
;;
	c0 mpyll $r0.3 = $r0.5, 3
	c0 br $b0.0, turn
;;
;;
;;
	c0 return $r0.1 = $r0.1, 0, $l0.0
;;
.endp
