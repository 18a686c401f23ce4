"""Group tokens into bundles, in each of the ways that assemblers mark them."""

from __future__ import annotations

from collections.abc import Iterator

from vliwsched.asm.comments import fence
from vliwsched.asm.lexer import Syntax
from vliwsched.program.source import Region, Source, Token


class Stretch:
    """One bundle, or text that must stay as it is."""

    def __init__(self, tokens: list[Token], reason: str = "") -> None:
        self.tokens = tokens
        self.reason = reason
        """Why it must."""


def stretches(source: Source, syntax: Syntax, hold_fences: bool) -> list[Token | Stretch]:
    """Return the bundles and the tokens between them. Raises `InputError`.

    With ``hold_fences``, all between two comments that `fence` knows is one stretch.
    """
    pieces = _Grouper(source, syntax, hold_fences)
    return list(pieces.delimited() if syntax.close else pieces.joined())


class _Grouper:
    def __init__(self, source: Source, syntax: Syntax, hold_fences: bool) -> None:
        self.source, self.syntax, self.hold_fences = source, syntax, hold_fences
        self.noun = syntax.bundle

    def stretch(self, tokens: list[Token], reason: str = "") -> Stretch:
        if self.source.regions:
            regions = (self.source.regions[t.start] for t in tokens if t.kind == "region")
            reason = reason or next((region.reason for region in regions), "")
        return Stretch(tokens, reason)

    def code(self, token: Token) -> Region | None:
        """Return the token's region, if it may hold code."""
        region = self.source.regions[token.start] if token.kind == "region" else None
        return region if region and region.holds_code else None

    def delimited(self) -> Iterator[Token | Stretch]:
        """A mark ends each bundle. If one opens it too, an instruction outside is a bundle."""
        syntax, noun = self.syntax, self.noun
        held: list[Token] = []
        first: Token | None = None
        """The token with which the open bundle began."""
        unsure, reason = False, ""
        fences: set[str] = set()
        for token in self.source.tokens:
            kind = token.kind
            if kind == "instruction":
                first = first or (None if syntax.open else token)
            elif kind == "open":
                if first and not unsure:
                    cause = f"this {noun} begins inside another: the {noun} of line {first.line}"
                    raise self.source.error(f"{cause} must end before this", token)
                first, unsure = token, False
            elif kind == "close":
                if syntax.open and not first:
                    cause = f"this '{syntax.close}' has no '{syntax.open}', and closes no {noun}"
                    raise self.source.error(cause, token)
                first, unsure = None, False
            elif kind == "comment":
                if self.hold_fences and (found := fence(token.text)):
                    (fences.add if found[1] else fences.discard)(found[0])
                    reason = reason or found[0] * found[1]
            elif kind == "region" and (region := self.code(token)):
                is_open = self.open_after(region, first is not None)
                unsure = unsure or is_open is None
                first = (first or token) if unsure or is_open else None
            if first or fences:
                held.append(token)
            elif held or kind in ("instruction", "close") or self.code(token):
                yield self.stretch([*held, token], reason)
                held, reason = [], ""
            else:
                yield token
        if first and not unsure:
            cause = (
                f"this {noun} has no '{syntax.close}', and never ends; the file may be truncated"
            )
            raise self.source.error(cause, first)
        if held:
            yield self.stretch(held, reason)

    def open_after(self, region: Region, before: bool) -> bool | None:
        """Whether a bundle is open after a region; None if that depends on what it does."""
        opener, closer = self.syntax.open, self.syntax.close
        kinds = ("open", "close") if opener else ("instruction", "close")
        marks = [token.kind != "close" for token in region.tokens if token.kind in kinds]
        if region.certain:
            return marks[-1] if marks else before
        if region.unbounded or not opener:
            return None
        alternate = marks == [not before, before] * (len(marks) // 2)
        return (
            before if alternate and region.code.count(opener) == region.code.count(closer) else None
        )

    def joined(self) -> Iterator[Token | Stretch]:
        """A mark joins an instruction to the one before it; without one, each is a bundle."""
        held: list[Token] = []
        size = 0
        """Of the bundle, without the comments after it."""
        joins = False
        for token in self.source.tokens:
            region = self.code(token)
            sticks = bool(region and self.syntax.join and self.syntax.join in region.code)
            last = held[size - 1] if held else None
            if token.kind == "join" and (last is None or last.kind == "join"):
                raise self.source.error(f"this '{token.text}' follows no instruction", token)
            if held and token.kind in ("comment", "definition"):
                held.append(token)
                continue
            is_code = token.kind in ("instruction", "join") or region is not None
            if held and not (
                sticks
                or token.kind == "join"
                or (joins and (is_code or (last and last.kind == "join")))
            ):
                yield self.stretch(held[:size])
                yield from held[size:]
                held = []
            joins = sticks or token.kind == "join"
            if held or is_code:
                held.append(token)
                size = len(held)
            else:
                yield token
        if held and held[size - 1].kind == "join":
            raise self.source.error(f"this {self.noun} never ends", held[0])
        if held:
            yield self.stretch(held[:size])
            yield from held[size:]
