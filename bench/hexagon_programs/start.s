// Entry point, system calls and the register save/restore helpers that clang calls at -Os.
// Linux/Hexagon: call number in r6, arguments in r0..r5, trap0(#1).
	.text
	.globl	_start
	.type	_start,@function
	.p2align 4
_start:
	{ r29 = and(r29,#-8) }
	{ call __rt_main }
	{ r6 = #94; r0 = #0 }		// exit_group(0)
	{ trap0(#1) }
	.size	_start, .-_start

	.globl	__rt_syscall		// (a, b, c, number)
	.type	__rt_syscall,@function
__rt_syscall:
	{ r6 = r3 }
	{ trap0(#1) }
	{ jumpr r31 }
	.size	__rt_syscall, .-__rt_syscall

	.globl	__rt_packets		// qemu counts executed packets in c20, which llvm-mc cannot name.
	.type	__rt_packets,@function
__rt_packets:
	.word	0x6a14c000		// { r0 = c20 }
	{ jumpr r31 }
	.size	__rt_packets, .-__rt_packets

// Pair r(17+2k):(16+2k) lives at r30 - 8*(k+1).
	.macro	spill top, hi, lo
	.if \top >= \hi
	{ memd(r30+#(56-4*\lo)) = r\hi:\lo }
	.endif
	.endm
	.macro	fill top, hi, lo
	.if \top >= \hi
	{ r\hi:\lo = memd(r30+#(56-4*\lo)) }
	.endif
	.endm
	.macro	pairs op, top
	\op \top, 17, 16
	\op \top, 19, 18
	\op \top, 21, 20
	\op \top, 23, 22
	\op \top, 25, 24
	\op \top, 27, 26
	.endm
	.macro	begin name
	.globl	\name
	.type	\name,@function
\name\():
	.endm

	.irp	top, 17, 19, 21, 23, 25, 27
	begin	__save_r16_through_r\top
	pairs	spill, \top
	{ jumpr r31 }

	// Reached by a jump; returns to the caller's caller.
	begin	__restore_r16_through_r\top\()_and_deallocframe
	pairs	fill, \top
	{ dealloc_return }

	// Reached by a call; the jump reads r31 before deallocframe reloads it.
	begin	__restore_r16_through_r\top\()_and_deallocframe_before_tailcall
	pairs	fill, \top
	{ deallocframe; jumpr r31 }
	.endr
