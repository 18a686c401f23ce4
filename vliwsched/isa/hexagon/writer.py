"""Write packets, with the comments and debug information that go with them."""

from __future__ import annotations

import re
from collections.abc import Mapping

from vliwsched.isa.hexagon import hvx_packets, spelling
from vliwsched.isa.hexagon.debug import NOWHERE, DebugInfo, Location
from vliwsched.isa.hexagon.encoding import FILLER
from vliwsched.isa.hexagon.packets import PacketRules
from vliwsched.isa.hexagon.padding import fill_gaps
from vliwsched.program.model import Block, Bundle, Program
from vliwsched.program.operation import MEMORY
from vliwsched.support.patterns import lazy_pattern

_LOCATION = lazy_pattern(r"(?:^|[;:{])[ \t]*(\.loc[ \t][^\n;/]*[^\s;/])", re.MULTILINE)
_PLACED = lazy_pattern(r"^\.Ltmp\d+:|^\s*\.loc\s")
"""The remarks that mean an address, and so must stay before the block's branch."""
_DEBUG_LABEL = lazy_pattern(r"^[ \t]*(\.Ltmp\d+):", re.MULTILINE)


def write_packet(bundle: Bundle, nops: int = 0) -> str:
    """Return the text of one packet, filled up with some `nop`s."""
    ops = hvx_packets.as_written(spelling.as_written(bundle) or bundle)
    options = [op.text for op in ops if op.kind == "endloop"]
    ops = [op for op in ops if op.kind != "endloop"]
    if any(MEMORY in op.bypassed for op in ops) and any(op.kind == "store" for op in ops):
        ops.sort(key=lambda op: MEMORY in op.bypassed)
        options.append(":mem_noshuf")
    lines = [f"{op.before}\t\t{op.text}{op.comment}\n" for op in ops] or ["\t\tnop\n"]
    lines += [f"\t\tnop {FILLER}\n"] * nops
    return "".join(("\t{\n", *lines, " ".join(("\t}", *options)), "\n"))


class Writer:
    """Writes blocks in order, and follows the assembler's state as it goes."""

    def __init__(self, program: Program) -> None:
        self.debug: DebugInfo = program.detail or DebugInfo()
        self.parts: list[str] = []
        self.location = NOWHERE
        self.defined: set[str] = set()
        self.untouched = True
        """Whether all so far is the input's text, in its order."""

    def functions(self, program: Program, rules: PacketRules) -> list[str]:
        """Return each one's text. A debug label stands once, whatever became of its block."""
        owed: dict[int, list[str]] = {}
        for label, index in self.debug.labels.items():
            owed.setdefault(index, []).append(label)
        line, texts = 0, []
        for index, function in enumerate(program.functions):
            fill = fill_gaps(function, rules)
            for i, block in enumerate(function.blocks):
                source = None if i in fill else block.source
                self.untouched = self.untouched and source is not None and block.line >= line
                line = block.line
                self.copy(block.head)
                if source is None:
                    self.block(block, fill.get(i))
                else:
                    self.source(block, source)
            self.parts += [
                f"\n{label}:\n" for label in owed.get(index, ()) if label not in self.defined
            ]
            texts.append("".join(self.parts))
            self.parts = []
        return texts

    def copy(self, text: str) -> None:
        """Add text as it is."""
        self.parts.append(text)
        if self.debug.locations:
            for directive in _LOCATION.findall(text):
                self.location = self.location.after(directive)
        if self.debug.labels:
            self.defined.update(_DEBUG_LABEL.findall(text))

    def source(self, block: Block, source: str) -> None:
        """Add an unchanged block, in the state that the input had before it."""
        inherited = self.debug.inherited.get(block.line)
        if inherited and not self.untouched and inherited != self.location.repeated():
            first = _LOCATION.search(source)
            has_own = first is not None and "{" not in source[: first.start()]
            if not (
                first and has_own and self.location.after(first[1]) == inherited.after(first[1])
            ):
                self.locate(inherited)
        self.copy(source)

    def block(self, block: Block, nops: Mapping[int, int] | None = None) -> None:
        """Add a block's packets. A remark follows all the operations that it followed before."""
        packets = [bundle for bundle in block.bundles if bundle]
        filled = [nops.get(k, 0) if nops else 0 for k, ops in enumerate(block.bundles) if ops]
        earliest = [1 << 62] * (len(packets) + 1)
        for i in reversed(range(len(packets) if block.remarks else 0)):
            earliest[i] = min(earliest[i + 1], *(op.line or 1 << 62 for op in packets[i]))
        remarks = list(reversed(block.remarks))
        for i, packet in enumerate([*packets, []]):
            last = bool(remarks) and i == len(packets) - 1 and any(op.branch for op in packet)
            while remarks and (
                getattr(remarks[-1], "line", 0) <= earliest[i]
                or (last and any(map(_PLACED.search, remarks)))
            ):
                text = remarks.pop()
                if text[:-2] not in self.defined:
                    self.copy(text if text.endswith("\n") else text + "\n")
            if packet:
                self.packet(packet, filled[i])

    def packet(self, bundle: Bundle, nops: int) -> None:
        """Add a packet under the lines of all its instructions; a call's comes last, to stay."""
        if not (self.debug.unwind or self.debug.locations):
            self.parts.append(write_packet(bundle, nops))
            return
        calls = [op for op in bundle if op.branch and op.branch.kind == "call"]
        unwind = "".join(
            self.debug.unwind.get(op.line, "") for op in bundle if op.kind == "allocframe"
        )
        if calls:
            self.parts.append(unwind)
        if self.debug.locations:
            ops = sorted(bundle, key=lambda op: (op in calls, -op.line))
            places = [self.debug.locations.get(op.line) for op in reversed(ops)]
            for place in reversed(dict.fromkeys(places)):
                if place and place not in (self.location, self.location.repeated()):
                    self.locate(place)
        self.parts += write_packet(bundle, nops), "" if calls else unwind

    def locate(self, place: Location) -> None:
        """Add a `.loc`."""
        comment = self.debug.comments.get(place.text)
        line = place.spelt_after(self.location)
        self.parts.append(f"\t{line:<39} {comment}\n" if comment else f"\t{line}\n")
        self.location = place
