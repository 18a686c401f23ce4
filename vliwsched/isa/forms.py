"""Instruction forms with what they compute, for any instruction set that says so."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Container, Mapping, Sequence
from typing import Final, Literal, NamedTuple

from vliwsched.isa.notation import Notation
from vliwsched.program.abi import CallingConvention
from vliwsched.program.data import Contents
from vliwsched.program.model import Program
from vliwsched.program.operation import Op
from vliwsched.semantics.effect import Effect
from vliwsched.semantics.linear import Linear
from vliwsched.support.classes import dataclass, field

GUARD: Final = "<guard>"
"""In `Instance.arguments`: the register of a prefix that makes the instruction conditional."""
Group = tuple[str, ...]
"""Registers that one operand names together, the lowest part first: one register, or a pair."""
Part = tuple[str, int]
"""A smallest register and its bits. One that always reads as zero has no name."""


class Operand(NamedTuple):
    """What a placeholder in a form stands for."""

    kind: Literal["register", "immediate", "symbol", "label", "unit"]
    file: str = ""
    reads: bool = False
    writes: bool = False
    range: tuple[int, int] | None = None
    """The form matches only these numbers."""
    default: int | None = None
    fits: tuple[int, int] | None = None
    """The form matches any expression, but a new instruction may have only these numbers."""
    bits: int = 32
    """Zero if the registers of its file differ in width."""
    step: int = 1
    """Its numbers are multiples of this; 0 until the size of the form's access is known."""
    path: str = ""
    """By which a register may lie on another side."""
    template: str = ""
    """How a unit is spelt."""
    short: Container[int] | None = None
    """If given, any other immediate takes a further word."""

    def is_long(self, value: Linear) -> bool:
        """Whether this immediate takes a further word."""
        return self.short is not None and (bool(value.symbols) or value.constant not in self.short)

    def takes(self, value: Linear) -> bool:
        """Whether a new instruction may have this immediate."""
        if limits := self.range or self.fits:
            number = value.constant
            return not (value.symbols or number % self.step) and limits[0] <= number <= limits[1]
        return self.kind == "immediate" or (self.kind != "register" and bool(value.symbols))


@dataclass(frozen=True, eq=False)
class Form:
    """One way to write an instruction."""

    key: str
    """As a manual would print it."""
    kind: str
    words: int
    operands: Mapping[str, Operand]
    effect: Effect | None
    """Over the names of its operands and of registers; None if only its operands are known."""
    dismissible: bool
    """It is a load that gives a value, not a fault, at a bad address."""
    unaligned: bool = field(default=False, kw_only=True)
    """Its address need not be a multiple of anything."""


class Argument(NamedTuple):
    """What stands for a name of a form in one instruction."""

    text: str
    value: Linear | None = None
    """Of an immediate or a label."""
    parts: tuple[Part, ...] = ()
    """Of a register, the lowest first."""


class Instance(NamedTuple):
    """An instruction, taken apart."""

    form: Form
    arguments: Mapping[str, Argument]
    """For each operand, and for each register that `Form.effect` names."""


class Halves(NamedTuple):
    """The texts of an address's two parts."""

    high: str
    low: str
    farthest: int = 1
    """The low part's value that is hardest to fit, if that is known. With all its bits set, the
    part has no sign, and may be joined by an ``or`` too."""


class InstructionInfo(ABC):
    """What the rewriter, the simulator and the code generator ask of forms with semantics."""

    convention: CallingConvention | None
    notation: Notation
    has_pairs = False
    """Whether any operand is several registers."""

    @property
    @abstractmethod
    def forms(self) -> Sequence[Form]:
        """Those that new instructions may have, the preferred first."""

    @abstractmethod
    def form(self, op: Op) -> Form:
        """Return the form of `instance`, which is quicker to find."""

    @abstractmethod
    def instance(self, op: Op) -> Instance:
        """Take an operation apart."""

    def code(self, op: Op) -> str:
        """A text that is the same only for operations with one `instance`."""
        return op.text

    @abstractmethod
    def parts(self, register: str) -> tuple[Part, ...]:
        """Return the smallest parts of a register."""

    @abstractmethod
    def register(self, file: str, group: Group) -> str | None:
        """Spell the register of a file that has these parts, if there is one."""

    @abstractmethod
    def zero(self, file: str, near: str) -> str | None:
        """Spell a file's zero register, in the cluster of ``near`` if that is a register."""

    @abstractmethod
    def register_class(self, group: Group) -> Sequence[Group]:
        """As `Rewriter.register_class`."""

    @abstractmethod
    def is_pinned(self, op: Op) -> bool:
        """Whether ``op`` may do more than it says."""

    @abstractmethod
    def is_fixed(self, op: Op) -> bool:
        """Whether even its operands must stay as they are."""

    @abstractmethod
    def edited(self, op: Op, texts: Mapping[str, str]) -> str:
        """Return the text of ``op`` with other texts for some of its operands."""

    def opposite(self, op: Op, texts: Mapping[str, str]) -> str | None:
        """As `edited`, under the opposite of its `GUARD`."""
        return None

    @abstractmethod
    def spell(self, form: Form, texts: Mapping[str, str], like: Op | None = None) -> str:
        """Return the text of a new instruction, which may take the place of ``like``."""

    @abstractmethod
    def parser(self, program: Program | None) -> Callable[[str], Op | None]:
        """Return what parses one instruction of a file, or of none; it gives None for a bad one."""

    @abstractmethod
    def contents(self, program: Program) -> Contents:
        """Return a file's data and names. Raises `InputError`."""

    @abstractmethod
    def evaluate(self, value: Linear, address_of: Callable[[str], int]) -> int:
        """Return the unsigned value of an immediate or a datum. Raises ValueError."""

    def destructive_forms(self) -> list[Form]:
        """Return those that would be among `forms` if they left no register undefined."""
        return []

    @abstractmethod
    def why_unknown(self, op: Op) -> str:
        """Say why the form of ``op`` has no `Form.effect`."""

    def halves(self, text: str, bits: int) -> Halves | None:
        """Spell two parts of an address, such that it is ``(high << bits) + low``."""
        return None

    def side(self, register: str) -> str:
        """Name the side of a register, on a machine that has sides."""
        return ""

    @property
    def guard_registers(self) -> frozenset[str]:
        """Those that a `GUARD` can test."""
        return frozenset()

    def unknown(self) -> list[str]:
        """Return the opcodes for which the machine file has a form without a `Form.effect`."""
        return []

    def placed(self, made: Op, like: Op) -> Op:
        """Return a copy of ``made`` with the place, the comments and the promises of ``like``."""
        return made.placed(like.alias_info, like.line, like.before, like.comment)
