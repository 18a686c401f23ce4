"""Division and block copies."""

from __future__ import annotations

import re

from vliwsched.codegen.ir import Module


def division_width(bits: int) -> int:
    """Return the width of the routine that divides integers of `bits` bits."""
    return max(32, 1 << (bits - 1).bit_length())


def integer_routines(module: Module) -> str:
    """Return the IR of the block routines, and of division at each width that the module uses."""
    widths = {
        division_width(instruction.type.scalar.bits)
        for function in module.functions.values()
        for instruction in function.instructions()
        if re.fullmatch("[su](div|rem)", instruction.opcode)
    }
    widths |= {32} if widths else set()  # Wide operands may turn out to be small.
    return "\n".join([_BLOCKS, *map(_division, sorted(widths))])


def _division(bits: int) -> str:
    """Restoring division, which starts at the quotient's highest possible bit.

    The remainder after a step is the smaller of r and r - d, since a failed subtraction wraps.
    """
    t = f"i{bits}"
    keep = f"select i1 %fits, {t} %less, {t} %r"
    if bits == 32:
        keep = "call i32 @llvm.umin.i32(i32 %less, i32 %r)"
    return f"""
declare {t} @llvm.ctlz.{t}({t}, i1)
declare {t} @llvm.umin.{t}({t}, {t})
define internal {{{t}, {t}}} @.divide{bits}({t} %n, {t} %d) {{
entry:
  %n.zeros = call {t} @llvm.ctlz.{t}({t} %n, i1 false)
  %d.zeros = call {t} @llvm.ctlz.{t}({t} %d, i1 false)
  %gap = sub {t} %d.zeros, %n.zeros
  %steps = {"bitcast" if bits == 32 else "trunc"} {t} %gap to i32
  %top = shl {t} %d, %gap
  %small = icmp ult {t} %n, %d
  br i1 %small, label %done, label %step
step:
  %r = phi {t} [%n, %entry], [%r.next, %step]
  %q = phi {t} [0, %entry], [%q.next, %step]
  %part = phi {t} [%top, %entry], [%part.next, %step]
  %left = phi i32 [%steps, %entry], [%left.next, %step]
  %fits = icmp uge {t} %r, %part
  %less = sub {t} %r, %part
  %r.next = {keep}
  %bit = zext i1 %fits to {t}
  %q.twice = shl {t} %q, 1
  %q.next = or disjoint {t} %q.twice, %bit
  %part.next = lshr {t} %part, 1
  %left.next = add i32 %left, -1
  %more = icmp ne i32 %left, 0
  br i1 %more, label %step, label %done
done:
  %quotient = phi {t} [0, %entry], [%q.next, %step]
  %remainder = phi {t} [%n, %entry], [%r.next, %step]
  %half = insertvalue {{{t}, {t}}} poison, {t} %quotient, 0
  %both = insertvalue {{{t}, {t}}} %half, {t} %remainder, 1
  ret {{{t}, {t}}} %both
}}
"""


def _loop(name: str, entry: str, after: str, width: int, body: str) -> str:
    """A loop that covers offsets from %NAME.from to %NAME.to in steps of `width`."""
    return f"""
  %{name}.none = icmp eq i32 %{name}.from, %{name}.to
  br i1 %{name}.none, label %{after}, label %{name}
{name}:
  %{name}.at = phi i32 [%{name}.from, %{entry}], [%{name}.next, %{name}]
  %{name}.target = getelementptr i8, ptr %target, i32 %{name}.at
{body.replace("%.", f"%{name}.")}
  %{name}.next = add i32 %{name}.at, {width}
  %{name}.end = icmp eq i32 %{name}.next, %{name}.to
  br i1 %{name}.end, label %{after}, label %{name}
{after}:"""


def _copy(type_: str, align: int) -> str:
    return f"""
  %.source = getelementptr i8, ptr %source, i32 %.at
  %.value = load {type_}, ptr %.source, align {align}
  store {type_} %.value, ptr %.target, align {align}"""


def _forward(misalignment: str, chunk: str, word: str, byte: str) -> str:
    """Cover the block by 16 bytes, then words, then bytes; by bytes alone if it is misaligned."""
    return f"""
  %low = and i32 {misalignment}, 3
  %aligned = icmp eq i32 %low, 0
  %bulk = select i1 %aligned, i32 %size, i32 0
  %chunks.from = add i32 0, 0
  %chunks.to = and i32 %bulk, -16
  %words.from = add i32 %chunks.to, 0
  %words.to = and i32 %bulk, -4
  %bytes.from = add i32 %words.to, 0
  %bytes.to = add i32 %size, 0
  {_loop("chunks", "forward", "tail", 16, chunk)}
  {_loop("words", "tail", "rest", 4, word)}
  {_loop("bytes", "rest", "done", 1, byte)}
  ret void"""


_COPY_FORWARD = f"""
forward:
  %t = ptrtoint ptr %target to i32
  %s = ptrtoint ptr %source to i32
  %either = or i32 %t, %s
  {_forward("%either", _copy("<4 x i32>", 4), _copy("i32", 4), _copy("i8", 1))}"""

_FILL = _forward(
    "%t",
    "store <4 x i32> %chunk, ptr %.target, align 4",
    "store i32 %word, ptr %.target, align 4",
    "store i8 %byte, ptr %.target",
)

_BLOCKS = f"""
define internal void @.memcpy(ptr noalias %target, ptr noalias %source, i32 %size) {{
{_COPY_FORWARD}
}}
define internal void @.memmove(ptr %target, ptr %source, i32 %size) {{
entry:
  %high = ptrtoint ptr %target to i32
  %base = ptrtoint ptr %source to i32
  %distance = sub i32 %high, %base
  %overlap = icmp ult i32 %distance, %size
  br i1 %overlap, label %backward, label %forward
backward:
  %back.from = add i32 %size, -1
  %back.to = add i32 -1, 0
  {_loop("back", "backward", "moved", -1, _copy("i8", 1))}
  ret void
{_COPY_FORWARD}
}}
define internal void @.memset(ptr %target, i8 %byte, i32 %size) {{
forward:
  %t = ptrtoint ptr %target to i32
  %wide = zext i8 %byte to i32
  %word = mul i32 %wide, 16843009
  %lane = insertelement <4 x i32> poison, i32 %word, i32 0
  %chunk = shufflevector <4 x i32> %lane, <4 x i32> poison, <4 x i32> zeroinitializer
  {_FILL}
}}
"""
