"""The lexer's short cuts, against its patterns."""

import random

import pytest

from vliwsched.asm.lexer import Lexer, Syntax
from vliwsched.isa.hexagon.reader import SYNTAX as HEXAGON
from vliwsched.isa.vex.reader import SYNTAX as VEX
from vliwsched.program.source import Source

PIECES = [*" \t\xa0.:;{}=|#,", "a", "r1", "0", ".word", " .req ", " .REQ ", " .set ", "||", "// x"]


@pytest.mark.parametrize("syntax", [HEXAGON, VEX, Syntax(), Syntax(("//",), join="||")])
def test_lines_alone_are_cut_as_a_whole_text_is(syntax):
    rng = random.Random(0)
    lines = ["".join(rng.choices(PIECES, k=rng.randrange(6))) for _ in range(3000)]
    text = "\n".join(lines) + "\n"
    by_line = Lexer(syntax).tokenise(Source("", text))
    whole = Lexer(syntax).tokenise(Source("", text), [(len(text), len(text), "region")])
    assert [t.__reduce__() for t in by_line.tokens] == [t.__reduce__() for t in whole.tokens]
