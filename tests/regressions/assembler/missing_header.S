// What a header defines is not known without it.
// RUN: schedule -t rv32im-dual
// UNCHANGED:
#include "absent.h" // WARNING: 'absent.h' is not found
f:	lw	a0, 0(a1)
	addi	a0, a0, STEP
	lw	a2, 4(a1)
	ret
