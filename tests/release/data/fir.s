## A FIR filter on Q15 samples, as sequential VEX: each operation sees the one before.
.section .text

## fir(x, h, y, outputs, taps), for an even number of taps. Returns the sum of the outputs.
.proc
.entry caller, sp=$r0.1, rl=$l0.0, asize=0, arg($r0.3:u32,$r0.4:u32,$r0.5:u32,$r0.6:s32,$r0.7:s32)
fir::
	c0 sh1add $r0.7 = $r0.7, $r0.4     ## the end of h
	c0 mov $r0.2 = $r0.0
output:
	c0 mov $r0.8 = $r0.3
	c0 mov $r0.9 = $r0.4
	c0 mov $r0.10 = 16384              ## one half, for rounding
tap:
	c0 ldh $r0.11 = 0[$r0.8]
	c0 ldh $r0.12 = 0[$r0.9]
	c0 mpyll $r0.11 = $r0.11, $r0.12
	c0 add $r0.10 = $r0.10, $r0.11
	c0 ldh $r0.13 = 2[$r0.8]
	c0 ldh $r0.14 = 2[$r0.9]
	c0 mpyll $r0.13 = $r0.13, $r0.14
	c0 add $r0.10 = $r0.10, $r0.13
	c0 add $r0.8 = $r0.8, 4
	c0 add $r0.9 = $r0.9, 4
	c0 cmpne $b0.0 = $r0.9, $r0.7
	c0 br $b0.0, tap
	c0 shr $r0.10 = $r0.10, 15
	c0 sth 0[$r0.5] = $r0.10
	c0 add $r0.2 = $r0.2, $r0.10
	c0 add $r0.3 = $r0.3, 2
	c0 add $r0.5 = $r0.5, 2
	c0 add $r0.6 = $r0.6, -1
	c0 cmpgt $b0.1 = $r0.6, $r0.0
	c0 br $b0.1, output
	c0 mov $r0.3 = $r0.2
.return ret($r0.3:s32)
	c0 return $r0.1 = $r0.1, 0, $l0.0
.endp

.proc
.entry caller, sp=$r0.1, rl=$l0.0, asize=-32, arg()
run::
	c0 add $r0.1 = $r0.1, -32
	c0 stw 16[$r0.1] = $l0.0
	c0 mov $r0.3 = samples
	c0 mov $r0.4 = taps
	c0 mov $r0.5 = filtered
	c0 mov $r0.6 = 64
	c0 mov $r0.7 = 32
.call fir, caller, arg($r0.3:u32,$r0.4:u32,$r0.5:u32,$r0.6:s32,$r0.7:s32), ret($r0.3:s32)
	c0 call $l0.0 = fir
	c0 ldw $l0.0 = 16[$r0.1]
.return ret($r0.3:s32)
	c0 return $r0.1 = $r0.1, 32, $l0.0
.endp

.section .data
.align 4
samples:                               ## a square wave
	.data2 12000:24
	.data2 -9000:24
	.data2 12000:24
	.data2 -9000:24
taps:                                  ## a stepped low-pass window
	.data2 512:8
	.data2 1536:16
	.data2 512:8
.comm filtered, 128, 4
