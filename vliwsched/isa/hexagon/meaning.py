"""Turn one instruction into an `Op`: what it reads, writes, computes and where it goes."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Final

from vliwsched.isa.hexagon import hvx
from vliwsched.isa.hexagon.encoding import NO_CONSTANTS, Traits, detail_of, encoding_of
from vliwsched.isa.hexagon.syntax import Operand, Parsed, parse
from vliwsched.program.operation import AND, SELECT, SHIFT_RIGHT, XOR, Access, Branch, Op
from vliwsched.semantics.linear import Linear, linear, signed
from vliwsched.support.patterns import lazy_pattern

_ZERO: Final = Linear()
_QUEUE: Final = "l2queue"
"""The L2 prefetcher's queue. Its requests keep their order, since one can cancel the others."""
_NAME = lazy_pattern(r"[A-Za-z_.$][\w.$]*")
_COMPARE = re.compile(r"(?:P=|if\()(!?)(cmp\.\w+|tstbit)\(R,[R#]\)")
_ZERO_TESTS: Final = {"==": "cmp.eq", "!=": "!cmp.eq", "<=": "!cmp.gt", ">=": "!cmp.gt"}
"""The conditions of `if (r0==#0) jump` and its kin; `>=` swaps the operands."""


_DECODED: Final[dict[str, Op | None]] = {}
_MOST_TEXTS: Final = 1 << 19
_TEXTS_BETWEEN_JOBS: Final = 1 << 13
"""Caps on the memory, at about a kilobyte a text. A file of 240,000 instructions comes to a third
of the first."""


def _sum(*factors: int) -> Callable[[tuple[Linear, ...]], tuple[Linear, ...]]:
    def values(inputs: tuple[Linear, ...]) -> tuple[Linear, ...]:
        total = inputs[0] if factors[0] == 1 else _ZERO.plus(inputs[0], factors[0])
        for i in range(1, len(inputs)):
            total = total.plus(inputs[i], factors[i])
        return (total,)

    return values


def _scaled(sign: int, shift: bool) -> Callable[[tuple[Linear, ...]], tuple[Linear, ...]]:
    """The last input scales the one before it; any input before those is added."""

    def values(inputs: tuple[Linear, ...]) -> tuple[Linear, ...]:
        *start, term, by = inputs
        if by.symbols:
            return ()
        factor = 1 << by.constant if shift else by.constant
        return ((start[0] if start else _ZERO).plus(term, sign * factor),)

    return values


_VALUES: Final[Mapping[str, Callable[[tuple[Linear, ...]], tuple[Linear, ...]]]] = {
    shape: values
    for shapes, values in (
        ("R=R R=# D=D P=P R=const32(#)", tuple),
        ("D=combine(R,R) D=combine(R,#) D=combine(#,R) D=combine(#,#)", lambda x: (x[1], x[0])),
        ("R=add(R,R) R=add(R,#)", _sum(1, 1)),
        ("R=sub(R,R) R=sub(#,R)", _sum(1, -1)),
        ("R=neg(R)", _sum(-1)),
        ("R+=add(R,R) R+=add(R,#) R=add(R,add(R,#))", _sum(1, 1, 1)),
        ("R-=add(R,R) R-=add(R,#)", _sum(1, -1, -1)),
        ("R+=sub(R,R) R=add(R,sub(#,R))", _sum(1, 1, -1)),
        ("R=asl(R,#) R+=asl(R,#) R=addasl(R,R,#)", _scaled(1, True)),
        ("R-=asl(R,#)", _scaled(-1, True)),
        ("R=add(#,asl(R,#))", lambda x: _scaled(1, True)((x[1], x[0], x[2]))),
        ("R=+mpyi(R,#) R=mpyi(R,#) R+=mpyi(R,#)", _scaled(1, False)),
        ("R=add(R,mpyi(R,#)) R=add(#,mpyi(R,#))", _scaled(1, False)),
        ("R=-mpyi(R,#) R-=mpyi(R,#)", _scaled(-1, False)),
    )
    for shape in shapes.split()
}
"""The results that are linear in the inputs."""


def decode(text: str, constants: Mapping[str, int] = NO_CONSTANTS) -> Op | None:
    """Return the operation that ``text`` spells, or None if it is not understood.

    Equal texts may give the same object: `Op.placed` makes one that can stand in a program.
    """
    if not constants:
        return _decode_plain(text)
    used = {name: constants[name] for name in _NAME.findall(text) if name in constants}
    if hvx.is_mentioned(text):
        used.update(item for item in constants.items() if item[0][0] == "<")
    return _decode_with(text, tuple(sorted(used.items()))) if used else _decode_plain(text)


@lru_cache(maxsize=1 << 14)
def _decode_with(text: str, constants: tuple[tuple[str, int], ...]) -> Op | None:
    return _decode(text, dict(constants))


def _decode_plain(text: str) -> Op | None:
    op = _DECODED.get(text)
    if op is None and text not in _DECODED:
        forget_texts(_MOST_TEXTS)
        op = _DECODED[text] = _decode(text, NO_CONSTANTS)
    return op


def forget_texts(most: int = _TEXTS_BETWEEN_JOBS) -> None:
    """Free what `decode` has kept, if that is of more texts than ``most``."""
    if len(_DECODED) > most:
        _DECODED.clear()


def _decode(text: str, constants: Mapping[str, int]) -> Op | None:
    parsed = parse(text, constants)
    if parsed is None:
        return None
    form, guard = parsed.form, parsed.guard
    op = Op(text, form.opcode, form.kind, (), (), form.function, (), (), guard)
    op.words += parsed.extended
    if "usr" in form.flags:
        op.sticky = ("usr",)
    _add_operands(op, parsed)
    if "p0" in form.flags:
        op.writes += ("p0",)
    if "queued" in form.flags:
        op.reads, op.writes = (*op.reads, _QUEUE), (_QUEUE,)
        op.inputs += (Linear.of(_QUEUE),)
    if form.units:
        from vliwsched.isa.hexagon import hvx_meaning

        if not hvx_meaning.complete(op, parsed, constants):
            return None
    elif form.mode is not None:
        _add_access(op, parsed)
    elif not _SPECIAL.get(form.kind, _add_computation)(op, parsed):
        return None
    if form.kind != "add_pc" and "@" in text and "@PCREL" in text.upper():
        return None  # its value depends on where the packet lies
    if guard is not None:
        op.reads += (guard.register,)
    if _repeats(op.reads):
        op.reads = tuple(dict.fromkeys(op.reads))
    if _repeats(op.writes):
        return None
    may_bypass = form.kind == "compare_jump" or ("." in text and not form.units)
    if may_bypass and not _add_bypassed(op, parsed):
        return None
    op.detail = encoding_of(op, parsed, constants)
    return op


def _repeats(names: tuple[str, ...]) -> bool:
    if len(names) < 3:
        return len(names) == 2 and names[0] == names[1]
    return len(set(names)) < len(names)


def endloop(number: int, target: str | None) -> Op:
    """Return the mark `:endloopN`: a jump to ``target`` while the count is above 1."""
    count = f"lc{number}"
    return Op(
        f":endloop{number}", f"endloop{number}", "endloop", (count, f"sa{number}"), (count,),
        "cmp.gtu", (Linear.of(count), Linear(constant=1)), (Linear.of(count, -1),),
        branch=Branch("jump", target, True), words=0,
        detail=detail_of(None, Traits(f"endloop{number}")),
    )  # fmt: skip


def pipelined_end(end: Op) -> Op:
    """Return ``end`` as it acts after `spNloop0`: it counts down in `usr`, and then sets p3."""
    return end.but(
        reads=(*end.reads, "p3"), writes=(*end.writes, "p3"), sticky=("usr",),
        function="pipelined endloop0", inputs=(*end.inputs, Linear.of("p3")),
        values=(*end.values, None),
    )  # fmt: skip


def _add_operands(op: Op, parsed: Parsed) -> None:
    form, operands = parsed.form, parsed.operands
    for i in form.results:
        op.writes += operands[i].registers
    for i in form.sources:
        op.reads += operands[i].registers
        op.inputs += operands[i].terms


def _add_access(op: Op, parsed: Parsed) -> None:
    form, mode = parsed.form, parsed.form.mode or ""
    operands = [parsed.operands[i] for i in form.address]
    terms = [operand.terms[0] for operand in operands]
    reads: tuple[str, ...] = ()
    for operand in operands:
        reads += operand.registers
    address: Linear | None = terms[0]
    update: Linear | None = None
    if mode == "R+#":
        address = linear(terms[0].registers, terms[1].symbols, terms[1].constant)
    elif mode == "R+R<<#":
        address = terms[0].plus(terms[1], 1 << terms[2].constant)
    elif mode == "R<<#+#":
        address = terms[2].plus(terms[0], 1 << terms[1].constant)
    elif mode in ("R++#", "R++C"):
        update = terms[0].plus(terms[1])
    elif mode == "R=#":
        address, update, reads = terms[1], terms[1], ()
    elif mode in ("gp+#", "#") and not parsed.extended:
        reads = ("gp",)
        if not terms[0].symbols:
            address = Linear.of("gp", terms[0].constant)
    elif ":" in mode:  # circular and bit-reversed: the new base is a result of the function
        if "circ" in mode:
            reads += ("cs" + reads[-1][1],)
            terms.append(Linear.of(reads[-1]))
        address = terms[0] if "circ" in mode else None
        op.inputs += tuple(terms)
    if "++" in mode or mode == "R=#":
        op.values = (*[None] * len(op.writes), update)
        op.writes += operands[0].registers
    op.reads += reads
    op.function = op.function.replace("()=#", "()=R")
    op.access = Access(address, form.size, form.kind != "store", form.kind != "load")


def _add_computation(op: Op, parsed: Parsed) -> bool:
    shape = parsed.form.shape
    if "deallocframe" in shape:
        return _add_frame_exit(op, parsed)
    if "const" in shape:
        op.reads = ("gp",)
    if shape in ("D=#", "D=const64(#)"):
        symbols, number = parsed.operands[1].symbols, parsed.operands[1].number
        if symbols:
            return True
        if shape == "D=#" and number != signed(number) and not parsed.extended:
            return False
        op.values = op.inputs = (
            Linear(constant=signed(number)),
            Linear(constant=signed(number >> 32)),
        )
    elif shape in _VALUES:
        op.values = _VALUES[shape](op.inputs)
    elif shape.startswith("R=mux"):
        op.function = SELECT
    elif shape in ("R=and(R,R)", "R=and(R,#)", "R=lsr(R,#)"):
        op.function = AND if "and" in shape else SHIFT_RIGHT
    elif shape == "R=xor(R,R)" or shape.startswith("R^="):
        op.function = XOR + shape * ("^" in shape)
    elif op.kind == "control":
        op.function += " " + " ".join(parsed.operands[shape[0] in "RD"].registers)
    elif shape[0] == "P" and (compare := _COMPARE.match(shape)):
        op.function = compare[1] + compare[2]
        if compare[2].startswith("cmp.lt"):
            op.function, op.inputs = op.function.replace("lt", "gt"), op.inputs[::-1]
        elif op.function == "cmp.geu" and op.inputs[1] == _ZERO:
            op.function, op.inputs = "cmp.eq", (op.inputs[0], op.inputs[0])
        elif op.function.startswith("cmp.ge"):
            below = Linear(constant=op.inputs[1].constant - 1)
            op.function, op.inputs = op.function.replace("ge", "gt"), (op.inputs[0], below)
    return True


def _add_frame_entry(op: Op, parsed: Parsed) -> bool:
    if op.reads not in ((), ("r29",)):
        return False
    record = Linear.of("r29", -8)
    op.function, op.reads, op.writes = "allocframe", ("r29", "r30", "r31"), ("r29", "r30")
    op.values = record.plus(op.inputs[-1], -1), record
    op.inputs = Linear.of("r30"), Linear.of("r31")
    op.access = Access(record, 8, False, True)
    return True


def _add_frame_exit(op: Op, parsed: Parsed) -> bool:
    if (op.writes, op.reads) not in (((), ()), (("r30", "r31"), ("r30",))):
        return False
    op.function, op.reads, op.writes = "deallocframe", ("r30",), ("r30", "r31", "r29")
    op.inputs, op.values = (), (None, None, Linear.of("r30", 8))
    op.access = Access(Linear.of("r30"), 8, True, False)
    if op.kind == "return":
        op.branch = Branch("return", None, op.guard is not None)
        return op.guard is None or parsed.guard_is_new == (
            ":t" in parsed.form.shape.replace(":nt", ":t")
        )
    return True


def _add_branch(op: Op, parsed: Parsed) -> bool:
    target, conditional = parsed.operands[-1].target or None, op.guard is not None
    op.function = op.opcode
    if op.opcode.startswith("call"):
        op.branch, op.writes = Branch("call", target, conditional), ("r31",)
        return not parsed.guard_is_new
    if op.opcode == "jumpr":
        op.branch = Branch("return" if op.reads == ("r31",) else "indirect", None, conditional)
    elif test := _ZERO_TESTS.get(parsed.form.shape[4:6]):
        op.branch, op.function = Branch("jump", target, True), test
        if ">=" in parsed.form.shape:
            op.inputs = op.inputs[::-1]
    else:
        op.branch = Branch("jump", target, conditional)
    return ":" in parsed.form.shape or not parsed.guard_is_new


def _add_compare_jump(op: Op, parsed: Parsed) -> bool:
    compare = _COMPARE.match(parsed.form.shape)
    assert compare is not None
    op.opcode, op.function = "jump", compare[1] + compare[2]
    op.branch = Branch("jump", parsed.operands[-1].target, True)
    return True


def _add_loop(op: Op, parsed: Parsed) -> bool:
    predicate, number = op.writes, op.opcode[-1]
    op.function, op.writes = op.opcode, (f"sa{number}", f"lc{number}", *predicate)
    op.inputs = Linear((), ((parsed.operands[-2].target, 1),)), *op.inputs
    op.values = (*op.inputs, *[None] * len(predicate))
    return predicate in ((), ("p3",))


def _add_address_of(op: Op, parsed: Parsed) -> bool:
    """`add(pc,##x@PCREL)` is the address of x. Any other sum with pc depends on the layout."""
    (offset,) = op.inputs
    if len(offset.symbols) != 1:
        return False
    name, factor = offset.symbols[0]
    symbol, _, suffix = name.rpartition("@")
    op.values = op.inputs = (Linear((), ((symbol, 1),), offset.constant),)
    return factor == 1 and bool(symbol) and suffix.upper() == "PCREL"


_SPECIAL: Final[Mapping[str, Callable[[Op, Parsed], bool]]] = {
    "allocframe": _add_frame_entry, "return": _add_frame_exit, "jump": _add_branch,
    "call": _add_branch, "indirect": _add_branch, "compare_jump": _add_compare_jump,
    "loop": _add_loop, "add_pc": _add_address_of,
}  # fmt: skip


def new_value_operand(op: Op, parsed: Parsed) -> Operand | None:
    """Return the operand of a store that may be `.new`.

    `Op.bypassed` holds for a whole register, so that register must not be in the address too.
    """
    if op.kind != "store" or not parsed.form.shape.endswith(")=R"):
        return None
    *others, data = parsed.operands
    for other in others:
        if other.registers == data.registers:
            return None
    return data


def _add_bypassed(op: Op, parsed: Parsed) -> bool:
    new = [operand for operand in parsed.operands if operand.new]
    if op.kind == "compare_jump":
        first, second, _ = parsed.operands
        if len(new) != 1 or first.registers == second.registers:
            return False
        if second.new and "cmp.eq" in op.function:
            return False
    elif new and new != [new_value_operand(op, parsed)]:
        return False
    bypassed = [operand.registers[0] for operand in new]
    if op.guard and parsed.guard_is_new:
        bypassed.append(op.guard.register)
    op.bypassed = tuple(sorted(bypassed))
    return True
