## The byte order is part of the meaning.
## RUN: check %s endian.wrong.s
## ERROR@*: little-endian
## vliwsched: little-endian
run::
	c0 ldbu $r0.3 = W[$r0.0]
;;
	c0 xnop 2
;;
	c0 return $r0.1 = $r0.1, 0, $l0.0
;;
.section .data
W:
.data4 0x01020304
