"""Line numbers, debug labels and call-frame directives, which must not hold code in place."""

from __future__ import annotations

from collections.abc import Callable

from vliwsched.asm.stretches import Stretch
from vliwsched.isa.hexagon.meaning import decode
from vliwsched.program.source import Token, start_of
from vliwsched.support.classes import NamedTuple, dataclass, field
from vliwsched.support.patterns import lazy_pattern

_IS_STMT = lazy_pattern(r"\bis_stmt\s+(\d)")
_ONCE = lazy_pattern(r"\s+(?:prologue_end|epilogue_begin|basic_block|view\s+\S+)")
_FRAME_RECORD = lazy_pattern(r"\.cfi_def_cfa\s+r30\s*,\s*8")
_CALL = lazy_pattern(r"\bcallr?\b")


class Remark(str):
    """A whole line of `Block.remarks`, which knows where the input had it."""

    line = 0


def remark(text: str, line: int) -> Remark:
    """Return the remark for a comment, a label or a directive."""
    made = Remark(text + "\n" if text.endswith(":") and " " not in text else f"\t{text}\n")
    made.line = line
    return made


class Location(NamedTuple):
    """The `.loc` directive in force."""

    text: str
    is_stmt: bool
    """The assembler keeps this flag from one directive to the next."""

    def after(self, directive: str) -> Location:
        """Return the state that follows another directive."""
        found = _IS_STMT.search(directive)
        return Location(directive, found[1] == "1" if found else self.is_stmt)

    def repeated(self) -> Location:
        """Return it without the flags that hold for one packet only."""
        return Location(_ONCE.sub("", self.text), self.is_stmt) if self.text else self

    def spelt_after(self, state: Location) -> str:
        """Return a directive that leads from ``state`` to this location."""
        if state.after(self.text) == self:
            return self.text
        return f"{self.text} is_stmt {int(self.is_stmt)}"


NOWHERE = Location("", True)


@dataclass(slots=True)
class DebugInfo:
    """The debug information of a file's instructions, by the line that each stood on."""

    locations: dict[int, Location] = field(default_factory=dict)
    inherited: dict[int, Location] = field(default_factory=dict)
    """The state before each block's source, by the block's line."""
    comments: dict[str, str] = field(default_factory=dict)
    """What followed a `.loc` on its line."""
    unwind: dict[int, str] = field(default_factory=dict)
    labels: dict[str, int] = field(default_factory=dict)
    """The labels that are in remarks or between a block's packets, with their function's index."""


class Frame(NamedTuple):
    """The call-frame directives that describe an `allocframe`, and its line."""

    directives: list[Token]
    line: int


def attach_unwind(
    pieces: list[Token | Stretch], is_soft: Callable[[Token], bool]
) -> tuple[list[Token | Stretch], dict[int, Frame]]:
    """Make the call-frame directives that clang puts near an `allocframe` go with its packet.

    They precede it in its block, or follow it if it does not call. Any others stay where they are.
    Returns the pieces, and the directives by the start of the packet that has taken them in.
    """
    frames: dict[int, Frame] = {}

    def nearest_packet(index: int, step: int) -> tuple[int, Stretch | None]:
        while (
            0 <= index < len(pieces) and isinstance(each := pieces[index], Token) and is_soft(each)
        ):
            index += step
        piece = pieces[index] if 0 <= index < len(pieces) else None
        is_packet = (
            isinstance(piece, Stretch) and not piece.reason and piece.tokens[0].start not in frames
        )
        return index, piece if is_packet and isinstance(piece, Stretch) else None

    def owner_of(first: int, end: int) -> tuple[int, int]:
        """Return the packet that takes the directives, and the line of their `allocframe`."""
        owner, packet = nearest_packet(first - 1, -1)
        if packet and _frame_line(packet) and not any(_CALL.search(t.text) for t in _code(packet)):
            return owner, _frame_line(packet)
        index, packet = nearest_packet(end, 1)
        owner = index
        while packet and not _frame_line(packet) and _is_straight(packet):
            index, packet = nearest_packet(index + 1, 1)
        return owner, _frame_line(packet) if packet else 0

    def directive(index: int) -> str:
        piece = pieces[index] if index < len(pieces) else None
        return piece.text if isinstance(piece, Token) and piece.kind == "directive" else ""

    absorbed: set[int] = set()
    for first in [i for i in range(len(pieces)) if _FRAME_RECORD.fullmatch(directive(i))]:
        end = first + 1
        while directive(end).startswith(".cfi_offset"):
            end += 1
        owner, line = owner_of(first, end)
        if line and isinstance(packet := pieces[owner], Stretch):
            span = range(owner + 1, end) if owner < first else range(first, owner)
            tokens = [piece for i in span if isinstance(piece := pieces[i], Token)]
            packet.tokens = sorted(packet.tokens + tokens, key=start_of)
            frames[packet.tokens[0].start] = Frame(
                [t for t in tokens if t.text.startswith(".cfi_")], line
            )
            absorbed.update(span)
    return [piece for i, piece in enumerate(pieces) if i not in absorbed], frames


def _code(packet: Stretch) -> list[Token]:
    return [token for token in packet.tokens if token.kind == "instruction"]


def _frame_line(packet: Stretch) -> int:
    """Return the line of the packet's `allocframe`; 0 without one, or if it is not understood."""
    ops = [(token.line, decode(token.text)) for token in _code(packet)]
    lines = [line for line, op in ops if op and op.kind == "allocframe"]
    return lines[0] if lines and all(op for _, op in ops) else 0


def _is_straight(packet: Stretch) -> bool:
    """Whether the block goes on after the packet."""
    ops = [decode(token.text) for token in _code(packet)]
    has_option = any(token.kind == "close" and ":" in token.text for token in packet.tokens)
    return not has_option and all(op and not op.branch for op in ops)
