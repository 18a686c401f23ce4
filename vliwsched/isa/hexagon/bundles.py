"""Turn the statements of one packet into a bundle of operations."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Final

from vliwsched.asm import comments
from vliwsched.isa.dialect import NO_REGISTER
from vliwsched.isa.hexagon import hvx, hvx_packets, spelling
from vliwsched.isa.hexagon.encoding import FALSE_HALF, FILLER, RELOCATED_JUMP, encoding
from vliwsched.isa.hexagon.forms import Form
from vliwsched.isa.hexagon.meaning import decode, endloop
from vliwsched.isa.hexagon.packets import PacketRules, operand_fault
from vliwsched.program.model import Bundle
from vliwsched.program.operation import MEMORY, NO_ALIAS_INFO, Op
from vliwsched.program.source import Source, Token
from vliwsched.support.patterns import lazy_pattern

_LOOP_ENDS: Final = {"endloop0": (0,), "endloop1": (1,), "endloop01": (0, 1), "mem_noshuf": ()}
_NO_SHUFFLE_SINCE: Final = 65
_ABSENT_REGISTER = lazy_pattern(
    r"\b(?:r(?:3[2-9]|[4-9]\d|\d{3,})(?::\d+)?|p(?:[4-9]|\d{2,}))\b", re.IGNORECASE
)
_BARRIERS: Final = (
    (r"_locked|_aq\b|_rl\b|\brelease\(", "atomic access"),
    (r"\b(?:v\d+|q[0-3])\b|\bvmemu?\(", "HVX instruction"),
    (r"^(?:trap[01]|pause|barrier|syncht|isync|brkpt|[di]c[a-z]+a)\b", "barrier"),
    (r"\b(?:pc|upcycle\w*|utimer\w*|pktcount\w*|frame(?:key|limit)|c\d+)\b", "special register"),
    (r"\b(?:c?tlb\w+|k0\w*lock|(?:[di]c|l2)(?:kill|tag|data|g?clean|inv|lock|unlock)\w*|crswap|rte"
     r"|c?swi|[cs]iad|nmi|wait|resume|start|stop|trace|[gs]etimask|setprio|iassign[rw]|memw_phys"
     r"|dm(?:start|link|poll|wait|pause|resume))\b", "system instruction"),
    (r"\b(?:[sg]\d+|sgp[01]|stid|g?elr|g?badva[01]?|[sg]sr|gosp|ccr|htid|imask|evb|modectl|syscfg"
     r"|vid|rev|cfgbase|g?pcycle\w*|g?pmu\w+|isdb\w+)\b", "system register"),
)  # fmt: skip


class NotUnderstoodError(Exception):
    """The packet must stay as it is; the argument says why."""


class BundleReader:
    """Reads the packets of one file."""

    def __init__(
        self,
        source: Source,
        rules: PacketRules,
        constants: dict[str, int],
        core: Mapping[str, int],
    ) -> None:
        self.source, self.rules, self.constants, self.core = source, rules, constants, core
        self._decoded: dict[str, Op] = {}

    def _decode(self, text: str) -> Op:
        if not self.constants and (op := self._decoded.get(text)):
            return op
        is_vector = hvx.is_mentioned(text)
        op = decode(text, {**self.constants, **self.core} if is_vector else self.constants)
        if op and _form(op).first_core <= self.rules.core <= _form(op).last_core:
            if not self.constants:
                self._decoded[text] = op
            return op
        if (op or decode(text, self.constants)) and (self.core[hvx.CORE] or not is_vector):
            raise NotUnderstoodError(f"V{self.rules.core} has no '{_shown(text)}'")
        raise NotUnderstoodError(_describe(text))

    def read(self, tokens: list[Token], notes: dict[int, str]) -> Bundle:
        """Return a packet's bundle. ``notes`` has the comment after each instruction, by offset.

        Raises `NotUnderstoodError`, or `InputError` for a packet that has no meaning.
        """
        bundle: Bundle = []
        closes = []
        has_vectors = has_frame = False
        for token in tokens:
            if token.kind != "instruction":
                if len(token.text) > 1 and token.kind == "close":
                    closes.append(token)
                continue
            op = self._decode(token.text)
            comment, alias_info = notes.get(token.start, "") if notes else "", NO_ALIAS_INFO
            if op.opcode == "nop" and bundle and FILLER in comment:
                continue
            if op.access is not None:
                if "vliwsched:" in comment:
                    alias_info = comments.alias_info(comment, self.source, token)
                if "@GOT" in token.text and _reads_got(op):
                    alias_info = alias_info._replace(constant=True)
            bundle.append(op.placed(alias_info, token.line, "", comment))
            detail = encoding(op)
            has_vectors = has_vectors or bool(detail.units)
            has_frame = has_frame or op.kind == "allocframe"
        for token in closes:
            bundle = _with_options(bundle, token, self.rules.core)
        if has_vectors:
            forwarded = hvx_packets.as_meant(bundle)
            if isinstance(forwarded, str):
                raise NotUnderstoodError(forwarded)
            bundle = forwarded
        if bundle and bundle[-1].kind == "endloop" and not self.rules.broken_rule(bundle):
            # The assembler pads the end of a loop itself.
            bundle = [op for op in bundle if op.opcode != "nop" or op.comment]
        if has_frame:
            bundle = _with_new_frame(bundle)
        if has_vectors and (rule := self.rules.broken_rule(bundle)):
            raise NotUnderstoodError(f"a packet that breaks a rule: {rule}")
        if len(bundle) > 1 or (bundle and bundle[0].bypassed):
            self._check(bundle, tokens[0])
        return bundle

    def _check(self, bundle: Bundle, first: Token) -> None:
        fault = operand_fault(bundle)
        if fault and any(op.guard and op.detail.new_value for op in bundle):
            raise NotUnderstoodError("a new value under a predicate that may differ")
        size = self.rules.size(bundle)
        if fault:
            raise self.source.error(fault, first)
        if isinstance(size, str):
            if any(map(_may_fit_after_all, bundle)):
                raise NotUnderstoodError(f"a packet that only the assembler can judge: {size}")
            if "branch" in size or "jumps" in size:  # no block can end so
                raise self.source.error(size, first)


def _form(op: Op) -> Form:
    detail = encoding(op)
    assert detail.parsed is not None
    return detail.parsed.form


def _describe(text: str) -> str:
    absent = _ABSENT_REGISTER.search(text)
    if absent and decode(_ABSENT_REGISTER.sub(_present_register, text)):
        return f"{NO_REGISTER} '{absent[0]}'"
    kind = next((name for pattern, name in _BARRIERS if re.search(pattern, text, re.I)), None)
    return f"{kind or 'unknown instruction'} '{_shown(text)}'"


def _shown(text: str) -> str:
    return " ".join(text.split())[:60]


def _present_register(absent: re.Match[str]) -> str:
    return "r1:0" if ":" in absent[0] else absent[0][0] + "0"


def _reads_got(op: Op) -> bool:
    """Whether it loads a symbol's address from the global offset table, which no code writes."""
    address = op.access.address if op.access and op.kind == "load" else None
    if address is None or address.constant or len(address.symbols) != 1:
        return False
    return address.symbols[0][0].endswith("@GOT")


def _may_fit_after_all(op: Op) -> bool:
    """Whether the assembler may find room that our rules do not count on."""
    if any(o.number == -1 if o.forced else o.symbols for o in op.detail.operands):
        return True
    if op.detail.traits.compound == RELOCATED_JUMP or op.detail.traits.group == FALSE_HALF:
        return True
    return op.function == "tstbit" or (op.branch is not None and op.branch.kind == "return")


def _with_options(bundle: Bundle, close: Token, core: int) -> Bundle:
    options = [word.strip().lower() for word in close.text.split(":")[1:]]
    if not _LOOP_ENDS.keys() >= set(options):
        raise NotUnderstoodError(f"unknown packet option in '{close.text}'")
    if "mem_noshuf" in options:
        if core < _NO_SHUFFLE_SINCE:
            raise NotUnderstoodError(f"V{core} has no ':mem_noshuf'")
        bundle = _in_memory_order(bundle)
    ends = sorted({number for option in options for number in _LOOP_ENDS[option]})
    return bundle + [endloop(number, None).but(line=close.line) for number in ends]


def _in_memory_order(bundle: Bundle) -> Bundle:
    """Under `:mem_noshuf`, a load sees a store that is written before it."""
    accesses = [op for op in bundle if op.access]
    if any(op.kind in ("memop", "return", "prefetch") for op in bundle):
        raise NotUnderstoodError(":mem_noshuf beside a load that only slot 0 can run")
    if sum(op.words for op in bundle) > 4 and sorted(op.kind for op in accesses) != [
        "load",
        "store",
    ]:
        raise NotUnderstoodError(":mem_noshuf may forbid the duplex that the packet needs")
    if len(accesses) != 2 or not accesses[0].access or not accesses[0].access.stores:
        return bundle
    store, second = accesses
    if not second.access or not second.access.loads:
        return bundle
    if store.kind != "store" or store.detail.new_value or second.kind != "load":
        raise NotUnderstoodError(":mem_noshuf on accesses whose slots force the other order")
    ordered = second.but(bypassed=tuple(sorted((*second.bypassed, MEMORY))))
    return [ordered if op is second else op for op in bundle]


def _with_new_frame(bundle: Bundle) -> Bundle:
    allocframe = next(op for op in bundle if op.kind == "allocframe")
    moved = {op: spelling.beside_allocframe(op, allocframe, 1) for op in bundle}
    stores = [store for store in moved.values() if store]
    return [op for op in bundle if not moved[op]] + stores
