// Results may be in flight when code that we cannot read runs on.
// RUN: schedule
// UNCHANGED:
.section .text
.proc
.entry caller, sp=$r0.1, rl=$l0.0, asize=0, arg()
main::
	c0 mov $r0.4 = tab
	c0 mov $r0.6 = 0
;;
#ifdef X
	c0 ldw $r0.6 = 0[$r0.4]
;;
#endif
.endp
.proc
.entry caller, sp=$r0.1, rl=$l0.0, asize=0, arg()
g::
	c0 mov $r0.7 = 1
;;
	c0 mov $r0.8 = 1
;;
	c0 add $r0.3 = $r0.6, 1
;;
.return ret($r0.3:s32)
	c0 return $r0.1 = $r0.1, 0, $l0.0
;;
.endp
.section .data
tab:
.data4 41
