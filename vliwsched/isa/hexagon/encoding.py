"""What the assembler can do with an instruction: merge it with another, or extend it."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import count
from typing import Final, Literal, NamedTuple

from vliwsched.isa.hexagon.forms import Form
from vliwsched.isa.hexagon.syntax import Operand, Parsed
from vliwsched.program.operation import Op
from vliwsched.semantics.linear import Linear, signed

FILLER: Final = "// alignment padding"
"""The comment of a `nop` that only takes up a word."""
FAR: Final = 1 << 30
"""The distance to a target that is in another section or file."""

RELOCATED_JUMP: Final = "relocated jump"
"""In `Traits.compound`: the assembler merges `jump f@PLT` with a move, then cannot encode it."""
POSSIBLE_MOVE: Final = "possible move"
"""In `Traits.compound`: the assembler may merge it with a jump, but we cannot count on that."""
FALSE_HALF: Final = "false half"
"""In `Traits.group`: the assembler would make it a duplex half that cannot take its extender."""

_COMPACT: Final = frozenset(f"r{n}" for n in (*range(8), *range(16, 24)))
"""The registers that have a four-bit name, which duplexes and compounds need."""

_ACCESS_GROUPS: Final = {
    "R=memw": ("L1", 60), "R=memub": ("L1", 15), "R=memh": ("L2", 14), "R=memuh": ("L2", 14),
    "R=memb": ("L2", 7), "memw=R": ("S1", 60), "memb=R": ("S1", 15), "memh=R": ("S2", 14),
    "memw=#": ("S2", 60), "memb=#": ("S2", 15),
}  # fmt: skip
"""An access's duplex group and its highest offset there."""
_STACK_GROUPS: Final = {
    "R=memw": ("L2", 0, 124), "D=memd": ("L2", 0, 248), "memw=R": ("S2", 0, 124),
    "memd=D": ("S2", -256, 248),
}  # fmt: skip


class Traits(NamedTuple):
    """All in an instruction's text that slots and words depend on."""

    kind: str
    extended: bool = False
    group: str = ""
    compound: str = ""
    branch: bool = False
    guarded: bool = False
    """For a branch, whether it is conditional."""
    new_value: bool = False
    slot3: bool = False
    short: bool = False
    units: str = ""
    """For a vector instruction, the key in `hvx.UNITS` of this spelling."""
    company: Literal["any", "arithmetic", "none"] = "any"
    """What it can share a packet with."""
    arithmetic: bool = False


_NUMBERS: Final[dict[Traits, int]] = {}
_UNUSED_NUMBERS: Final = count()
"""It never gives two threads the same one, as the length of `_NUMBERS` could."""
NO_CONSTANTS: Final[Mapping[str, int]] = {}


class Encoding:
    """The `Op.detail` of a Hexagon operation. Treat it as immutable: operations share it."""

    def __init__(
        self,
        parsed: Parsed | None,
        traits: Traits,
        number: int,
        units: str,
        constants: Mapping[str, int],
        group: str,
        compound: str,
        new_value: str,
        early: tuple[str, ...],
    ) -> None:
        self.parsed = parsed
        """None for the mark of a loop's end."""
        self.operands: tuple[Operand, ...] = () if parsed is None else parsed.operands
        self.traits = traits
        self.number = number
        """Small, and equal for equal `traits`. It holds in this process only, and has no order."""
        self.units = units
        """Those of `traits`."""
        self.constants = constants
        """The assembler's named constants that the text uses."""
        self.group = group
        """Its group if it can be half of a duplex."""
        self.compound = compound
        """A jump and another instruction with the same word here can be one compound."""
        self.new_value = new_value
        """The register that a store or a jump reads as `.new`."""
        self.early = early
        """The registers that it reads a stage early."""
        self.distance = 0
        """The bytes to its target in the input, where its packet had room for an extender."""
        self.reached = 0
        """The bytes to its target in the input, where its packet had no such room."""

    def at(self, distance: int, reached: int) -> Encoding:
        """Return a copy with other distances."""
        copy = Encoding(
            self.parsed, self.traits, self.number, self.units, self.constants, self.group,
            self.compound, self.new_value, self.early,
        )  # fmt: skip
        copy.distance, copy.reached = distance, reached
        return copy

    def copy(self) -> Encoding:
        """Return one to change, before an operation has it."""
        return self.at(self.distance, self.reached)

    def __reduce__(self) -> tuple[object, ...]:
        return detail_of, (
            self.parsed, self.traits, self.constants, self.group, self.compound, self.new_value,
            self.early, self.distance, self.reached,
        )  # fmt: skip


def encoding(op: Op) -> Encoding:
    """Return `Op.detail` with its type, whose fields compiled code then reads directly."""
    detail: Encoding = op.detail
    return detail


def detail_of(
    parsed: Parsed | None,
    traits: Traits,
    constants: Mapping[str, int] = NO_CONSTANTS,
    group: str = "",
    compound: str = "",
    new_value: str = "",
    early: tuple[str, ...] = (),
    distance: int = 0,
    reached: int = 0,
) -> Encoding:
    """Return an `Encoding`, with the number that its traits have in this process."""
    number = _NUMBERS.get(traits)
    if number is None:
        number = _NUMBERS.setdefault(traits, next(_UNUSED_NUMBERS))
    made = Encoding(
        parsed, traits, number, traits.units, constants, group, compound, new_value, early
    )
    made.distance, made.reached = distance, reached
    return made


_BY_FORM: Final[dict[tuple[Form, bool, str, str, bool], Encoding]] = {}
"""The traits, by the form and all else that they depend on."""


def encoding_of(op: Op, parsed: Parsed, constants: Mapping[str, int]) -> Encoding:
    """Classify an operation that is complete but for its detail."""
    if units := parsed.form.units:
        units = "new_store" if any(operand.new for operand in parsed.operands) else units
        traits = Traits(op.kind, units=units)
        if "solo" in parsed.form.flags:
            traits = traits._replace(company="none")
        return detail_of(parsed, traits, constants)
    new_value = ""
    if op.bypassed:
        new_value = next((o.registers[0] for o in parsed.operands if o.new), "")
    group = "" if new_value else _duplex_group(op, parsed)
    compound = _compound(op, parsed) if op.kind in ("alu", "shift", "combined", "jump") else ""
    merges = "" if op.kind == "jump" and op.guard and not op.bypassed else compound
    if compound in (RELOCATED_JUMP, POSSIBLE_MOVE):
        compound = ""
    key = parsed.form, parsed.extended, group, merges, bool(new_value)
    like = _BY_FORM.get(key)
    if like is None:
        flags = parsed.form.flags
        traits = Traits(
            op.kind, parsed.extended, group, merges, bool(op.branch),
            bool(op.guard) or "short" in flags, bool(new_value), "slot3" in flags, "short" in flags,
            "", "arithmetic" if "queued" in flags else "any", _is_arithmetic(op, parsed),
        )  # fmt: skip
        like = _BY_FORM[key] = detail_of(None, traits)
    group = "" if group == FALSE_HALF else group
    early = _early(op, parsed)
    return Encoding(
        parsed, like.traits, like.number, "", constants, group, compound, new_value, early
    )


def _is_arithmetic(op: Op, parsed: Parsed) -> bool:
    """Integer arithmetic; logic on predicates alone is in the control unit."""
    if op.kind not in ("alu", "shift", "combined", "multiply") or "fpu" in parsed.form.flags:
        return False
    return op.opcode == "nop" or any(field.letter != "P" for field in parsed.form.fields)


def _early(op: Op, parsed: Parsed) -> tuple[str, ...]:
    """An address, or else the sources but for an accumulator, an addend and the guard."""
    form = parsed.form
    if op.access and not form.mode:
        return op.reads[:1]
    if not (op.access or op.guard or op.kind in ("multiply", "float")):
        return op.reads
    fields = form.address or tuple([i for i in form.sources if i not in form.results])
    if op.kind == "multiply" and op.opcode == "add":
        fields = 2, 3
    early: tuple[str, ...] = ()
    for i in fields:
        early += parsed.operands[i].registers
    return early


def _are_compact(names: tuple[str, ...]) -> bool:
    return all(name in _COMPACT for name in names)


def _compound(op: Op, parsed: Parsed) -> str:
    shape = parsed.form.shape
    if op.kind == "jump":
        if op.guard:
            return op.guard.register if op.guard.register in ("p0", "p1") else ""
        if "short" in parsed.form.flags:
            return ""
        return RELOCATED_JUMP if "@" in parsed.operands[-1].target else "move"
    if op.guard or not _are_compact(op.reads):
        return ""
    if shape in ("R=R", "R=#", "R=asrrnd(R,#)") and op.writes[0] in _COMPACT:
        last = parsed.operands[-1]
        if last.symbols:  # a difference of labels may be a small number to the assembler
            return "" if last.forced else POSSIBLE_MOVE
        if op.opcode == "asrrnd":
            return "" if last.number else POSSIBLE_MOVE
        return "move" if 0 <= last.number <= 63 and not parsed.extended else ""
    if parsed.extended or op.writes not in (("p0",), ("p1",)):
        return ""
    if op.function == "tstbit":
        return op.writes[0] if op.inputs[1] == Linear() else ""
    is_compare = op.function in ("cmp.eq", "cmp.gt", "cmp.gtu")
    return op.writes[0] if is_compare and -1 <= op.inputs[1].constant <= 31 else ""


def _duplex_group(op: Op, parsed: Parsed) -> str:
    if op.kind in ("shift", "combined", "multiply", "float"):
        return ""
    shape = parsed.form.shape
    numbers = [signed(o.number) for o in parsed.operands if not o.registers]
    if op.function == "deallocframe" or (op.opcode == "jumpr" and "r31" in op.reads):
        if op.kind == "return" and ":t" in shape:
            return ""
        return "L2" if op.guard is None or op.guard.register == "p0" else ""
    if op.kind == "allocframe":
        return "S2" if numbers[0] <= 248 else ""
    if parsed.extended:
        if _is_false_half(op, parsed, numbers):
            return FALSE_HALF
        is_set = shape == "R=#" and numbers[0] != -1
        is_step = shape == "R=add(R,#)" and op.reads == op.writes
        if op.guard or not (is_set or is_step) or op.writes[0] not in _COMPACT:
            return ""
        return "set" if is_set else "step"
    if op.guard:
        clears = shape == "R=#" and numbers == [0] and op.guard.register == "p0"
        return "A" if clears and op.writes[0] in _COMPACT else ""
    if parsed.form.mode in ("R+#", "R"):
        return _access_group(op, parsed)
    return _arithmetic_group(op, parsed, numbers) if op.kind == "alu" else ""


def _is_false_half(op: Op, parsed: Parsed, numbers: list[int]) -> bool:
    """`##` on a number so small that the half with an implied or scaled immediate would do."""
    shape = parsed.form.shape
    if op.guard or shape not in ("R=#", "R=add(R,#)") or op.inputs[-1].symbols:
        return False
    is_special = numbers[0] == -1 if shape == "R=#" else abs(numbers[0]) == 1 or "r29" in op.reads
    return is_special and bool(_arithmetic_group(op, parsed, numbers))


def _access_group(op: Op, parsed: Parsed) -> str:
    assert op.access is not None and op.access.address is not None
    base, offset = op.access.address.registers[0][0], op.access.address.constant
    name = parsed.form.function.replace("()", "")
    data = parsed.operands[0 if op.kind == "load" else -1]
    if not _are_compact(data.registers) or data.number not in (0, 1):
        return ""
    if base == "r29" and name in _STACK_GROUPS:
        group, low, high = _STACK_GROUPS[name]
        return group if low <= offset <= high else ""
    group, high = _ACCESS_GROUPS.get(name, ("", 0))
    return group if base in _COMPACT and 0 <= offset <= high else ""


def _arithmetic_group(op: Op, parsed: Parsed, numbers: list[int]) -> str:
    shape = parsed.form.shape
    if shape == "P=cmp.eq(R,#)":
        fits = op.writes == ("p0",) and op.reads[0] in _COMPACT and 0 <= numbers[0] <= 3
        return "A" if fits else ""
    if not op.writes or not _are_compact(op.writes):
        return ""
    if shape == "R=add(R,#)" and op.reads == ("r29",):
        return "A" if 0 <= numbers[0] <= 252 and numbers[0] % 4 == 0 else ""
    if not _are_compact(op.reads):
        return ""
    match shape:
        case "R=add(R,#)" if op.reads == op.writes:
            return "" if not -64 <= numbers[0] <= 63 else "A" if abs(numbers[0]) == 1 else "add"
        case "R=add(R,#)":
            fits = abs(numbers[0]) == 1
        case "R=add(R,R)":
            fits = parsed.operands[1].registers == op.writes
        case "R=and(R,#)":
            fits = numbers[0] in (1, 255)
        case "R=#":
            fits = -1 <= numbers[0] <= 63
        case "D=combine(#,#)" | "D=#":
            fits = all(0 <= number <= 3 for number in numbers)
        case "D=combine(R,#)" | "D=combine(#,R)":
            fits = numbers == [0]
        case _:
            fits = shape in ("R=R", "R=sxtb(R)", "R=sxth(R)", "R=zxtb(R)", "R=zxth(R)")
    return "A" if fits else ""
