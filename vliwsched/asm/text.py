"""A text that is being expanded, and the copying of it to the output."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from vliwsched.asm import directives
from vliwsched.asm.lexer import LineEnds, Syntax, statement_end, tokenise
from vliwsched.asm.output import Marked, Output
from vliwsched.program.source import Region, Source, Token
from vliwsched.support.positions import Origin, origin_of


class Text:
    """The input, an included file or one use of a macro, and how much of it is dealt with."""

    def __init__(
        self, text: str, origins: Sequence[Origin], syntax: Syntax, marked: Sequence[Marked] = ()
    ) -> None:
        spans = [(m.start, m.end, "region" if m.region.reason else "definition") for m in marked]
        self.source = tokenise(Source(origins[0].path, text, origins=list(origins)), syntax, spans)
        self._syntax = syntax
        self.regions = {m.start: m.region for m in marked}
        self.tokens = [token for token in self.source.tokens if token.kind != "comment"]
        self.words = [
            directives.split(t.text)[0] if t.kind == "directive" else "" for t in self.tokens
        ]
        self.after = LineEnds(self.source, syntax).after
        self.done = self._line = 0

    def origin(self, index: int) -> Origin:
        """Return where the user wrote a token."""
        return origin_of(self.source.path, self.tokens[index].line)

    def take(self, end: int) -> tuple[str, list[Origin]]:
        """Return the text up to ``end`` with its origins, and move there."""
        text, first = self.source.text[self.done : end], self._line
        self.done, self._line = max(self.done, end), first + text.count("\n")
        return text, self.source.origins[first : self._line + 1] or self.source.origins[-1:]

    def state(self) -> tuple[int, int]:
        """Return what `rewind` needs to come back here."""
        return self.done, self._line

    def rewind(self, state: tuple[int, int]) -> None:
        """Go back to an earlier `state`."""
        self.done, self._line = state

    def arguments(self, index: int) -> tuple[str, int]:
        """Return what follows a statement's first word, bundle marks too, and its last token."""
        first, last = self.tokens[index], index
        end = statement_end(self.source, self._syntax, first.start)
        while last + 1 < len(self.tokens) and self.tokens[last + 1].start < end:
            last += 1
        parts = [first.text[len(directives.first_word(first.text)) :]]
        for before, token in zip(
            self.tokens[index:last], self.tokens[index + 1 : last + 1], strict=True
        ):
            parts += " " * (token.start > before.end), token.text
        return "".join(parts).strip(), last

    def body(self, first: int, last: int) -> tuple[str, list[Origin]] | None:
        """Return the text between two statements, without the C preprocessor's definitions.

        None if some of it is not known.
        """
        if any(token.kind == "region" for token in self.tokens[first:last]):
            return None
        state, parts = self.state(), list[str]()
        self.take(self.end_of(self.tokens[first].end))
        start = self.state()
        for token in self.tokens[first:last]:
            if token.kind == "definition":
                parts += self.take(token.start)[0], "\n" * self.take(token.end)[0].count("\n")
        parts.append(self.take(self.tokens[last].start)[0].rstrip(" \t"))
        self.rewind(start)
        origins = self.take(self.tokens[last].start)[1]
        self.rewind(state)
        return "".join(parts), origins

    def end_of(self, end: int) -> int:
        """Step over a statement's separator, or over the rest of its line."""
        if (after := self.after(end)) > end:
            return after
        stop = statement_end(self.source, self._syntax, end)
        return end if self.source.bare[end:stop].strip() else stop + len(self._syntax.separator)


class Copier:
    """Writes texts to the output with some statements changed, and notes what it only copies."""

    def __init__(self, top: Text) -> None:
        self.top, self.out = top, Output()
        self.copied: list[tuple[int, int, int]] = []
        """The stretches of `top` that were copied: start, end, and the start in the output."""
        self.whole = 0
        """While above 0, the text of `top` is replaced as a whole."""

    def undo_point(self, text: Text) -> Callable[[], None]:
        """Return a function that takes back all that is done from now on."""
        out, place, copies, whole = self.out.state(), text.state(), len(self.copied), self.whole

        def undo() -> None:
            self.out.cut(out)
            text.rewind(place)
            del self.copied[copies:]
            self.whole = whole

        return undo

    def copy(self, text: Text, end: int, region: Region | None = None) -> None:
        """Copy up to ``end``."""
        if text is self.top and not self.whole:
            self.copied.append((text.done, max(text.done, end), self.out.size))
        self.out.add(*text.take(end), region)

    def mark(self, text: Text, start: int, end: int, region: Region) -> None:
        """Copy up to ``end``, and make a region of the text from ``start``."""
        self.copy(text, start)
        self.copy(text, end, region)

    def replace(self, text: Text, token: Token, new: str, region: Region | None = None) -> None:
        """Write ``new`` in place of a statement."""
        if new != token.text or region:
            self.copy(text, token.start)
            self.out.add(new, text.take(token.end)[1], region)

    def drop(self, text: Text, first: int, last: int) -> None:
        """Leave statements out, but not the C preprocessor's definitions among them."""
        self.skip(text, text.tokens[first].start, text.tokens[last].end)
        for index in range(first, last):
            if (token := text.tokens[index]).kind == "definition":
                self.out.add(token.text + "\n", [text.origin(index)], text.regions[token.start])

    def skip(self, text: Text, start: int, end: int) -> None:
        """Copy up to ``start``, and go on after ``end`` on a new line."""
        self.copy(text, len(text.source.text[text.done : start].rstrip(" \t")) + text.done)
        self.out.end_line()
        text.take(text.end_of(end))
