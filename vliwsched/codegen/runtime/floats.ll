; IEEE 754 arithmetic on integers, rounded to nearest with ties to even.
;
; Each function is a template, which floats.py fills in for a format $f or $g, or an integer type
; $A or $B. A number of $f is held in the integer $T, of $N bits: its sign is the bit $SIGN, and
; its fraction has the low $F bits. `floats.py` lists the other constants. For $g, names end in g.
;
; An unpacked number is an exponent and a significand whose leading 1 is the highest bit of $T. The
; exponent is biased, and may lie outside the format's range. Bits that are shifted out of a
; significand set its lowest bit, the sticky bit, which is all that rounding must know of them.

; Shift right by less than $N, with a sticky bit.
define internal $T @.shift.$f($T %x, i32 %count) alwaysinline {
  %by = call $T @.resize.i32.$T(i32 %count)
  %kept = lshr $T %x, %by
  %back = shl $T %kept, %by
  %lost = icmp ne $T %back, %x
  %sticky = zext i1 %lost to $T
  %result = or $T %kept, %sticky
  ret $T %result
}

define internal i32 @.exponent.$f($T %x) alwaysinline {
  %high = lshr $T %x, $F
  %word = call i32 @.resize.$T.i32($T %high)
  %field = and i32 %word, $EMAX
  ret i32 %field
}

; Whether an exponent is that of a normal number: from 1 to $EMAX - 1.
define internal i1 @.normal.$f(i32 %exponent) alwaysinline {
  %less = add i32 %exponent, -1
  %normal = icmp ult i32 %less, $ELAST
  ret i1 %normal
}

define internal i1 @.nan.$f($T %x) alwaysinline {
  %magnitude = and $T %x, $MAGNITUDE
  %nan = icmp ugt $T %magnitude, $INFINITY
  ret i1 %nan
}

; The first operand that is a NaN, made quiet. Without one, the NaN of an invalid operation.
define internal $T @.invalid.$f($T %a, $T %b) alwaysinline {
  %a.nan = call i1 @.nan.$f($T %a)
  %b.nan = call i1 @.nan.$f($T %b)
  %second = select i1 %b.nan, $T %b, $T $NAN
  %first = select i1 %a.nan, $T %a, $T %second
  %quiet = or $T %first, $QUIET
  ret $T %quiet
}

; Shift a number other than 0 until its highest bit is set, and lower the exponent to match.
define internal {i32, $A} @.normalise.$A(i32 %exponent, $A %x) alwaysinline {
  %zeros = call $A @llvm.ctlz.$A($A %x, i1 true)
  %count = call i32 @.resize.$A.i32($A %zeros)
  %lower = sub i32 %exponent, %count
  %significand = shl $A %x, %zeros
  %half = insertvalue {i32, $A} poison, i32 %lower, 0
  %both = insertvalue {i32, $A} %half, $A %significand, 1
  ret {i32, $A} %both
}

; The significand of a normal number.
define internal $T @.significand.$f($T %x) alwaysinline {
  %high = shl $T %x, $SPARE
  %significand = or $T %high, $TOP
  ret $T %significand
}

; Unpack a finite number other than 0.
define internal {i32, $T} @.unpack.$f($T %x) alwaysinline {
entry:
  %exponent = call i32 @.exponent.$f($T %x)
  %tiny = icmp eq i32 %exponent, 0
  br i1 %tiny, label %subnormal, label %normal, !prof !0
normal:
  %significand = call $T @.significand.$f($T %x)
  %half = insertvalue {i32, $T} poison, i32 %exponent, 0
  %both = insertvalue {i32, $T} %half, $T %significand, 1
  ret {i32, $T} %both
subnormal:
  %high = shl $T %x, $SPARE
  %shifted = call {i32, $T} @.normalise.$T(i32 1, $T %high)
  ret {i32, $T} %shifted
}

; Drop a significand's spare bits. Its leading 1 is added into the exponent's field, and so is the
; carry of rounding, up to infinity.
define internal $T @.pack.$f($T %sign, i32 %exponent, $T %significand) alwaysinline {
  %kept = lshr $T %significand, $SPARE
  %rest = and $T %significand, $SPARE_BITS
  %odd = and $T %kept, 1
  %weight = or $T %rest, %odd
  %above = icmp ugt $T %weight, $HALF
  %up = zext i1 %above to $T
  %less = add i32 %exponent, -1
  %wide = call $T @.resize.i32.$T(i32 %less)
  %field = shl $T %wide, $F
  %head = or $T %sign, %field
  %down = add $T %head, %kept
  %result = add $T %down, %up
  ret $T %result
}

; Round an unpacked number.
define internal $T @.round.$f($T %sign, i32 %exponent, $T %significand) alwaysinline {
entry:
  %fits = call i1 @.normal.$f(i32 %exponent)
  br i1 %fits, label %normal, label %outside, !prof !1
normal:
  %result = call $T @.pack.$f($T %sign, i32 %exponent, $T %significand)
  ret $T %result
outside:
  %large = icmp sgt i32 %exponent, 0
  br i1 %large, label %overflow, label %subnormal
overflow:
  %infinity = or $T %sign, $INFINITY
  ret $T %infinity
subnormal:
  %below = sub i32 1, %exponent
  %count = call i32 @llvm.umin.i32(i32 %below, i32 $LAST)
  %shifted = call $T @.shift.$f($T %significand, i32 %count)
  %small = call $T @.pack.$f($T %sign, i32 1, $T %shifted)
  ret $T %small
}

; a + b, or a - b if %subtract is 1. The significands lie one bit lower, to leave room for a carry.
define internal $T @.add.$f($T %a, $T %b, i32 %subtract) {
entry:
  %wide = call $T @.resize.i32.$T(i32 %subtract)
  %flip = shl $T %wide, $SIGN_PLACE
  %c = xor $T %b, %flip
  %a.magnitude = and $T %a, $MAGNITUDE
  %c.magnitude = and $T %b, $MAGNITUDE
  %swap = icmp ult $T %a.magnitude, %c.magnitude
  %x = select i1 %swap, $T %c, $T %a
  %y = select i1 %swap, $T %a, $T %c
  %sign = and $T %x, $SIGN
  %either = xor $T %a, %c
  %differ = and $T %either, $SIGN
  %opposite = icmp ne $T %differ, 0
  %x.field = call i32 @.exponent.$f($T %x)
  %y.field = call i32 @.exponent.$f($T %y)
  %x.normal = call $T @.significand.$f($T %x)
  %y.normal = call $T @.significand.$f($T %y)
  %x.finite = icmp ne i32 %x.field, $EMAX
  %y.large = icmp ne i32 %y.field, 0
  %usual = and i1 %x.finite, %y.large
  br i1 %usual, label %align, label %unusual, !prof !1
unusual:
  %y.magnitude = and $T %y, $MAGNITUDE
  br i1 %x.finite, label %tiny, label %huge
huge:
  %x.nan = call i1 @.nan.$f($T %x)
  %y.infinite = icmp eq $T %y.magnitude, $INFINITY
  %cancel = and i1 %y.infinite, %opposite
  %no.number = or i1 %x.nan, %cancel
  %nan = call $T @.invalid.$f($T %a, $T %b)
  %huge.result = select i1 %no.number, $T %nan, $T %x
  ret $T %huge.result
tiny:
  %x.magnitude = and $T %x, $MAGNITUDE
  %x.zero = icmp eq $T %x.magnitude, 0
  br i1 %x.zero, label %zero, label %nonzero
nonzero:
  %y.zero = icmp eq $T %y.magnitude, 0
  br i1 %y.zero, label %same, label %subnormal
same:
  ret $T %x
subnormal:
  %x.tiny = icmp eq i32 %x.field, 0
  %x.bare = shl $T %x, $SPARE
  %x.either = select i1 %x.tiny, $T %x.bare, $T %x.normal
  %x.least = select i1 %x.tiny, i32 1, i32 %x.field
  %y.bare = shl $T %y, $SPARE
  br label %align
align:
  %x.exponent = phi i32 [%x.field, %entry], [%x.least, %subnormal]
  %y.exponent = phi i32 [%y.field, %entry], [1, %subnormal]
  %x.significand = phi $T [%x.normal, %entry], [%x.either, %subnormal]
  %y.significand = phi $T [%y.normal, %entry], [%y.bare, %subnormal]
  %exponent = add i32 %x.exponent, 1
  %gap = sub i32 %exponent, %y.exponent
  %count = call i32 @llvm.umin.i32(i32 %gap, i32 $LAST)
  %x.part = lshr $T %x.significand, 1
  %y.part = call $T @.shift.$f($T %y.significand, i32 %count)
  %plus = add $T %x.part, %y.part
  %minus = sub $T %x.part, %y.part
  %sum = select i1 %opposite, $T %minus, $T %plus
  %lead = lshr $T %sum, $THIRD
  %lead.word = call i32 @.resize.$T.i32($T %lead)
  %far = icmp eq i32 %lead.word, 0
  br i1 %far, label %cancelled, label %near, !prof !0
near:
  ; The three highest bits are 001, 01x or 1xx, so a table in a constant gives the zeros.
  %index = shl i32 %lead.word, 1
  %entries = lshr i32 88, %index
  %zeros = and i32 %entries, 3
  %by = call $T @.resize.i32.$T(i32 %zeros)
  %near.significand = shl $T %sum, %by
  %near.exponent = sub i32 %exponent, %zeros
  br label %round
cancelled:
  %nothing = icmp eq $T %sum, 0
  br i1 %nothing, label %zero, label %few
zero:
  %both = and $T %a, %c
  %zero.sign = and $T %both, $SIGN
  ret $T %zero.sign
few:
  %shifted = call {i32, $T} @.normalise.$T(i32 %exponent, $T %sum)
  %few.exponent = extractvalue {i32, $T} %shifted, 0
  %few.significand = extractvalue {i32, $T} %shifted, 1
  br label %round
round:
  %e = phi i32 [%near.exponent, %near], [%few.exponent, %few]
  %s = phi $T [%near.significand, %near], [%few.significand, %few]
  %result = call $T @.round.$f($T %sign, i32 %e, $T %s)
  ret $T %result
}

define internal $T @.mul.$f($T %a, $T %b) {
entry:
  %either = xor $T %a, %b
  %sign = and $T %either, $SIGN
  %a.field = call i32 @.exponent.$f($T %a)
  %b.field = call i32 @.exponent.$f($T %b)
  %a.normal = call i1 @.normal.$f(i32 %a.field)
  %b.normal = call i1 @.normal.$f(i32 %b.field)
  %a.usual = call $T @.significand.$f($T %a)
  %b.usual = call $T @.significand.$f($T %b)
  %fields = add i32 %a.field, %b.field
  %usual = and i1 %a.normal, %b.normal
  br i1 %usual, label %multiply, label %unusual, !prof !1
unusual:
  %a.magnitude = and $T %a, $MAGNITUDE
  %b.magnitude = and $T %b, $MAGNITUDE
  %a.zero = icmp eq $T %a.magnitude, 0
  %b.zero = icmp eq $T %b.magnitude, 0
  %has.zero = or i1 %a.zero, %b.zero
  %highest = call i32 @llvm.umax.i32(i32 %a.field, i32 %b.field)
  %finite = icmp ne i32 %highest, $EMAX
  br i1 %finite, label %tiny, label %huge
huge:
  %a.nan = call i1 @.nan.$f($T %a)
  %b.nan = call i1 @.nan.$f($T %b)
  %has.nan = or i1 %a.nan, %b.nan
  %no.number = or i1 %has.nan, %has.zero
  %nan = call $T @.invalid.$f($T %a, $T %b)
  %infinity = or $T %sign, $INFINITY
  %huge.result = select i1 %no.number, $T %nan, $T %infinity
  ret $T %huge.result
tiny:
  br i1 %has.zero, label %zero, label %subnormal
zero:
  ret $T %sign
subnormal:
  %a.parts = call {i32, $T} @.unpack.$f($T %a)
  %b.parts = call {i32, $T} @.unpack.$f($T %b)
  %a.exponent = extractvalue {i32, $T} %a.parts, 0
  %b.exponent = extractvalue {i32, $T} %b.parts, 0
  %a.shifted = extractvalue {i32, $T} %a.parts, 1
  %b.shifted = extractvalue {i32, $T} %b.parts, 1
  %exponents = add i32 %a.exponent, %b.exponent
  br label %multiply
multiply:
  %sum = phi i32 [%fields, %entry], [%exponents, %subnormal]
  %x = phi $T [%a.usual, %entry], [%a.shifted, %subnormal]
  %y = phi $T [%b.usual, %entry], [%b.shifted, %subnormal]
  %x.wide = zext $T %x to $TT
  %y.wide = zext $T %y to $TT
  %whole = mul $TT %x.wide, %y.wide
  %product = call $T @.realign.$TT.$T($TT %whole)
  %carried = icmp slt $T %product, 0
  %twice = shl $T %product, 1
  %significand = select i1 %carried, $T %product, $T %twice
  %carry = zext i1 %carried to i32
  %biased = sub i32 %sum, $BIAS
  %exponent = add i32 %biased, %carry
  %result = call $T @.round.$f($T %sign, i32 %exponent, $T %significand)
  ret $T %result
}

; Restoring division, a bit in each turn. The remainder says whether the quotient is exact.
define internal $T @.div.$f($T %a, $T %b) {
entry:
  %either = xor $T %a, %b
  %sign = and $T %either, $SIGN
  %a.magnitude = and $T %a, $MAGNITUDE
  %b.magnitude = and $T %b, $MAGNITUDE
  %a.less = add $T %a.magnitude, -1
  %b.less = add $T %b.magnitude, -1
  %a.usual = icmp ult $T %a.less, $LARGEST
  %b.usual = icmp ult $T %b.less, $LARGEST
  %usual = and i1 %a.usual, %b.usual
  br i1 %usual, label %start, label %unusual, !prof !1
unusual:
  %a.nan = call i1 @.nan.$f($T %a)
  %b.nan = call i1 @.nan.$f($T %b)
  %has.nan = or i1 %a.nan, %b.nan
  %alike = icmp eq $T %a.magnitude, %b.magnitude
  %no.number = or i1 %has.nan, %alike
  %nan = call $T @.invalid.$f($T %a, $T %b)
  %grows = icmp ugt $T %a.magnitude, %b.magnitude
  %extreme = select i1 %grows, $T $INFINITY, $T 0
  %signed = or $T %sign, %extreme
  %unusual.result = select i1 %no.number, $T %nan, $T %signed
  ret $T %unusual.result
start:
  %a.parts = call {i32, $T} @.unpack.$f($T %a)
  %b.parts = call {i32, $T} @.unpack.$f($T %b)
  %a.exponent = extractvalue {i32, $T} %a.parts, 0
  %b.exponent = extractvalue {i32, $T} %b.parts, 0
  %x = extractvalue {i32, $T} %a.parts, 1
  %y = extractvalue {i32, $T} %b.parts, 1
  %small = icmp ult $T %x, %y
  %x.half = lshr $T %x, 1
  %x.quarter = lshr $T %x, 2
  %dividend = select i1 %small, $T %x.half, $T %x.quarter
  %divisor = lshr $T %y, 2
  %borrow = zext i1 %small to i32
  %difference = sub i32 %a.exponent, %b.exponent
  %biased = add i32 %difference, $BIAS
  %exponent = sub i32 %biased, %borrow
  br label %step
step:
  %r = phi $T [%dividend, %start], [%r.next, %step]
  %q = phi $T [0, %start], [%q.next, %step]
  %left = phi i32 [$STEPS, %start], [%left.next, %step]
  %less = sub $T %r, %divisor
  %fits = icmp sge $T %less, 0
  %kept = select i1 %fits, $T %less, $T %r
  %r.next = shl $T %kept, 1
  %bit = zext i1 %fits to $T
  %q.twice = shl $T %q, 1
  %q.next = or disjoint $T %q.twice, %bit
  %left.next = add i32 %left, -1
  %more = icmp ne i32 %left.next, 0
  br i1 %more, label %step, label %done
done:
  %result = call $T @.finish.$f($T %sign, i32 %exponent, $T %q.next, $T %kept)
  ret $T %result
}

; Round a result of $STEPS bits that left a remainder.
define internal $T @.finish.$f($T %sign, i32 %exponent, $T %digits, $T %remainder) alwaysinline {
  %high = shl $T %digits, $AFTER_STEPS
  %inexact = icmp ne $T %remainder, 0
  %sticky = zext i1 %inexact to $T
  %significand = or $T %high, %sticky
  %result = call $T @.round.$f($T %sign, i32 %exponent, $T %significand)
  ret $T %result
}

; The square root, a bit in each turn, as one finds it on paper.
define internal $T @.sqrt.$f($T %a) {
entry:
  %a.less = add $T %a, -1
  %usual = icmp ult $T %a.less, $LARGEST
  br i1 %usual, label %start, label %unusual, !prof !1
unusual:
  %magnitude = and $T %a, $MAGNITUDE
  %zero = icmp eq $T %magnitude, 0
  %infinite = icmp eq $T %a, $INFINITY
  %same = or i1 %zero, %infinite
  %nan = call $T @.invalid.$f($T %a, $T %a)
  %unusual.result = select i1 %same, $T %a, $T %nan
  ret $T %unusual.result
start:
  %parts = call {i32, $T} @.unpack.$f($T %a)
  %a.exponent = extractvalue {i32, $T} %parts, 0
  %x = extractvalue {i32, $T} %parts, 1
  %doubled = add i32 %a.exponent, $BIAS
  %exponent = lshr i32 %doubled, 1
  %odd = trunc i32 %doubled to i1
  %x.half = lshr $T %x, 1
  %radicand = select i1 %odd, $T %x, $T %x.half
  br label %step
step:
  %unused = phi $T [%radicand, %start], [%unused.next, %step]
  %r = phi $T [0, %start], [%r.next, %step]
  %q = phi $T [0, %start], [%q.next, %step]
  %left = phi i32 [$STEPS, %start], [%left.next, %step]
  %pair = lshr $T %unused, $SECOND
  %unused.next = shl $T %unused, 2
  %r.high = shl $T %r, 2
  %current = or $T %r.high, %pair
  %q.high = shl $T %q, 2
  %trial = or $T %q.high, 1
  %less = sub $T %current, %trial
  %fits = icmp sge $T %less, 0
  %r.next = select i1 %fits, $T %less, $T %current
  %bit = zext i1 %fits to $T
  %q.twice = shl $T %q, 1
  %q.next = or disjoint $T %q.twice, %bit
  %left.next = add i32 %left, -1
  %more = icmp ne i32 %left.next, 0
  br i1 %more, label %step, label %done
done:
  %result = call $T @.finish.$f($T 0, i32 %exponent, $T %q.next, $T %r.next)
  ret $T %result
}

; From the format $f to the format $g.
define internal $Tg @.convert.$f.$g($T %a) {
entry:
  %a.sign = and $T %a, $SIGN
  %negative = icmp ne $T %a.sign, 0
  %sign = select i1 %negative, $Tg $SIGNg, $Tg 0
  %magnitude = and $T %a, $MAGNITUDE
  %less = add $T %magnitude, -1
  %usual = icmp ult $T %less, $LARGEST
  br i1 %usual, label %finite, label %unusual, !prof !1
unusual:
  %nan = call i1 @.nan.$f($T %a)
  %high = call $T @.significand.$f($T %a)
  %cut = and $T %high, $COMMON_BITS
  %moved = call $Tg @.realign.$T.$Tg($T %cut)
  %payload = lshr $Tg %moved, $SPAREg
  %quiet = select i1 %nan, $Tg $QUIETg, $Tg 0
  %fraction = or $Tg %payload, %quiet
  %huge = or $Tg %fraction, $INFINITYg
  %zero = icmp eq $T %magnitude, 0
  %extreme = select i1 %zero, $Tg 0, $Tg %huge
  %unusual.result = or $Tg %sign, %extreme
  ret $Tg %unusual.result
finite:
  %parts = call {i32, $T} @.unpack.$f($T %a)
  %old = extractvalue {i32, $T} %parts, 0
  %x = extractvalue {i32, $T} %parts, 1
  %unbiased = sub i32 %old, $BIAS
  %exponent = add i32 %unbiased, $BIASg
  %significand = call $Tg @.realign.$T.$Tg($T %x)
  %result = call $Tg @.round.$g($Tg %sign, i32 %exponent, $Tg %significand)
  ret $Tg %result
}

; From an integer, given as its magnitude and 1 if it is negative.
define internal $T @.from.$f.$A($A %magnitude, i32 %negative) {
entry:
  %zero = icmp eq $A %magnitude, 0
  br i1 %zero, label %nothing, label %number
nothing:
  ret $T 0
number:
  %wide = call $T @.resize.i32.$T(i32 %negative)
  %sign = shl $T %wide, $SIGN_PLACE
  %highest = add i32 $BIAS, $LAST_A
  %parts = call {i32, $A} @.normalise.$A(i32 %highest, $A %magnitude)
  %exponent = extractvalue {i32, $A} %parts, 0
  %x = extractvalue {i32, $A} %parts, 1
  %significand = call $T @.realign.$A.$T($A %x)
  %result = call $T @.round.$f($T %sign, i32 %exponent, $T %significand)
  ret $T %result
}

; To an integer, signed or not, rounded towards zero. What C leaves undefined comes out as on x86.
define internal $A @.to.$f.$A($T %a) {
  %field = call i32 @.exponent.$f($T %a)
  %exponent = sub i32 %field, $BIAS
  %x = call $T @.significand.$f($T %a)
  %cut = and $T %x, $COMMON_BITS
  %high = call $A @.realign.$T.$A($T %cut)
  %count = sub i32 $LAST_A, %exponent
  %by = call $A @.resize.i32.$A(i32 %count)
  %magnitude = lshr $A %high, %by
  %opposite = sub $A 0, %magnitude
  %sign = and $T %a, $SIGN
  %negative = icmp ne $T %sign, 0
  %whole = select i1 %negative, $A %opposite, $A %magnitude
  %small = icmp slt i32 %exponent, 0
  %least = shl $A 1, $LAST_A
  %extreme = select i1 %small, $A 0, $A %least
  %fits = icmp ule i32 %exponent, $LAST_A
  %result = select i1 %fits, $A %whole, $A %extreme
  ret $A %result
}

; A number at another width. $MAX is the wider of the two types.
define internal $B @.resize.$A.$B($A %x) alwaysinline {
  %wide = $WIDEN $A %x to $MAX
  %result = $NARROW $MAX %wide to $B
  ret $B %result
}

; A significand at another width: its highest bit stays the highest, and its lowest is sticky.
define internal $B @.realign.$A.$B($A %x) alwaysinline {
  %wide = $WIDEN $A %x to $MAX
  %high = shl $MAX %wide, $GAINED
  %kept = lshr $MAX %high, $LOST
  %back = shl $MAX %kept, $LOST
  %inexact = icmp ne $MAX %back, %high
  %sticky = zext i1 %inexact to $B
  %narrow = $NARROW $MAX %kept to $B
  %result = or $B %narrow, %sticky
  ret $B %result
}

!0 = !{!"branch_weights", i32 1, i32 100}
!1 = !{!"branch_weights", i32 100, i32 1}
