"""The VEX opcodes: for each, its operand shapes and the class of each shape.

A shape spells the operands with ``r`` (general register), ``b`` (branch register), ``l`` (link
register), ``i`` (immediate), ``x`` (``r`` or ``i``) and ``m`` (``offset[base]``).
"""

from __future__ import annotations

from itertools import product

_TESTS = (
    "cmpeq cmpne cmplt cmple cmpgt cmpge cmpltu cmpleu cmpgtu cmpgeu andl nandl orl norl "
    "tbit tbitf cmpeqf cmpgef cmpgtf"
)
_ROWS = (
    ("add sub and andc or orc xor shl shr shru min minu max maxu", "r=x,x alu"),
    ("sh1add sh2add sh3add sh4add sbit sbitf", "r=x,x alu"),
    ("sxtb sxth zxtb zxth clz", "r=x alu"),
    ("mov", "r=x alu; r=b from_branch; b=x to_branch; r=l from_link; l=x to_link"),
    ("mtb", "b=x to_branch"),
    ("mfb", "r=b from_branch"),
    ("mtl movtl", "l=x to_link"),
    ("mfl movfl", "r=l from_link"),
    (_TESTS, "b=x,x compare; r=x,x compare_general"),
    ("slct slctf", "r=b,x,x select"),
    ("addcg divs", "r,b=x,x,b carry; r,b=b,x,x carry"),
    ("mpyll mpyllu mpylh mpylhu mpyhh mpyhhu mpyl mpylu mpyh mpyhu mpyhs", "r=x,x multiply"),
    ("mpylhus mpyhhs addf subf mpyf", "r=x,x multiply"),
    ("convif convfi", "r=x multiply"),
    ("ldw", "r=m load; l=m load_link"),
    ("ldh ldhu ldb ldbu", "r=m load"),
    ("ldbr", "m load"),
    ("stw", "m=r store; m=l store"),
    ("sth stb", "m=r store"),
    ("stbr", "m store"),
    ("pft", "m prefetch"),
    ("br brf", "b,i branch"),
    ("goto", "i branch; l branch; r branch"),
    ("igoto", "l branch"),
    ("call", "l=i branch; l=l branch; l=r branch"),
    ("icall", "l=l branch"),
    ("return", "r=r,i,l branch; l branch"),
    ("rfi", "r=r,i branch; - branch"),
    ("stop", "- branch"),
    ("trap", "x branch; x,x branch"),
)
_COURSE_ROWS = (
    ("slct slctf", "r=x,x select"),
    ("stw sth stb", "m=i store"),
    ("call", "m=r branch; r=r branch"),
    ("mov", "r=m alu"),
)
"""Shapes that course material has though no VEX does. They are scheduled by what they appear to
read and write, with a warning, and cannot be run."""

FLOATING_POINT = ("addf", "subf", "mpyf", "convif", "convfi", "cmpeqf", "cmpgef", "cmpgtf")
"""Few machines have these, so new code has only those that the machine file lists."""

ACCESS_SIZES = {
    "ldw": 4, "ldh": 2, "ldhu": 2, "ldb": 1, "ldbu": 1, "ldbr": 1,
    "stw": 4, "sth": 2, "stb": 1, "stbr": 1,
}  # fmt: skip
CACHE_HINTS = ("d", "s", "l")
"""Suffixes of a memory opcode: dismissible, streaming and local."""
SHORT_IMMEDIATES = range(-256, 256)
BRANCH_FILE = 8
"""How many branch registers `ldbr` and `stbr` move."""
SYNONYMS = {
    "movtl": "mov", "mtl": "mov", "movfl": "mov", "mfl": "mov", "igoto": "goto", "icall": "call",
}  # fmt: skip


def _expand(rows: tuple[tuple[str, str], ...]) -> dict[str, dict[str, str]]:
    table: dict[str, dict[str, str]] = {}
    for opcodes, forms in rows:
        shapes = {}
        for form in forms.split("; "):
            pattern, kind = form.split()
            for letters in product(*("ri" if c == "x" else c for c in pattern.strip("-"))):
                if letters.count("i") < 2:
                    shapes["".join(letters)] = kind
        table.update(dict.fromkeys(opcodes.split(), shapes))
    return table


SHAPES = _expand(_ROWS)
COURSE_SHAPES = _expand(_COURSE_ROWS)
KINDS = sorted({"copy", *(kind for shapes in SHAPES.values() for kind in shapes.values())})


def is_portable(opcode: str, shape: str) -> bool:
    """Whether every assembler takes it: an immediate is the last source, but first in `sub`."""
    if opcode == "sub":
        return shape != "r=r,i"
    if opcode == "mov":
        return "b" not in shape
    return opcode == "return" or ("i" not in shape[:-1] and shape not in ("l=r", "r"))
