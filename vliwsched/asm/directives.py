"""The GNU assembler's directives, by what they do."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Final

from vliwsched.asm.lexer import SYMBOL
from vliwsched.support.patterns import lazy_pattern

SECTIONS: Final = frozenset(
    (".text", ".data", ".bss", ".rodata", ".section", ".pushsection", ".popsection", ".previous",
     ".subsection")
)  # fmt: skip
ASSIGNMENTS: Final = frozenset((".set", ".equ", ".equiv", ".eqv", "=", ".req"))
EXPORTS: Final = frozenset((".globl", ".global", ".weak"))
ALIGNMENTS: Final = frozenset((".align", ".balign", ".p2align", ".falign", ".prefalign"))
DECLARATIONS: Final = EXPORTS | frozenset(
    (".type", ".size", ".local", ".hidden", ".protected", ".internal", ".file", ".loc", ".ident",
     ".attribute", ".comm", ".lcomm", ".addrsig", ".addrsig_sym", ".extern", ".cg_profile",
     ".option", ".end", ".unreq", ".purgem", ".warning", ".print", ".ent", ".frame", ".mask",
     ".fmask", ".module", ".nan", ".asmfunc", ".endasmfunc")
)  # fmt: skip
"""They lay out nothing in their section, and do not take the address of what they name."""
STRINGS: Final = frozenset((".ascii", ".asciz", ".string", ".incbin"))
FRAME_LIMITS: Final = frozenset(
    (".cfi_startproc", ".cfi_endproc", ".cfi_sections", ".cfi_personality", ".cfi_lsda")
)
"""The call-frame directives that hold for a whole function, and not from one place on."""

ENDS: Final = {
    ".macro": ".endm",
    **dict.fromkeys((".rept", ".rep", ".irp", ".irpc"), ".endr"),
    **dict.fromkeys(
        (".if", ".ifeq", ".ifne", ".ifgt", ".ifge", ".iflt", ".ifle", ".ifdef", ".ifndef",
         ".ifnotdef", ".ifb", ".ifnb", ".ifc", ".ifnc", ".ifeqs", ".ifnes"), ".endif"),
}  # fmt: skip
"""Each directive that opens a stretch of text, with the one that ends it."""
_SILENT: Final = (
    SECTIONS | ASSIGNMENTS | ALIGNMENTS | DECLARATIONS | {*ENDS, *ENDS.values()}
    | {".else", ".elseif", ".error", ".err", ".altmacro", ".noaltmacro", ".symver", ".weakref",
       ".asg"}
)  # fmt: skip

_WORD = re.compile(r"[\w.$]*")
_HERE = lazy_pattern(r"(?<![\w.$)\\])[.$](?![\w.$])")
_INFIX = lazy_pattern(
    rf"({SYMBOL})\s*(=(?!=)|(?<=\s)\.(?:req|set|equ)\b)\s*(.*)", re.IGNORECASE | re.DOTALL
)
_SYNONYMS: Final = {".endmacro": ".endm", ".sect": ".section", ".def": ".global", ".ref": ".extern"}
"""All but the first are TI's."""


@lru_cache(maxsize=4096)  # the survey, the reader and the checker each ask
def split(directive: str) -> tuple[str, str]:
    """Return a directive's name, in lower case, and its arguments.

    ``a = b``, ``a .req b`` and ``a .set b`` have the name in the middle, and the arguments ``a,b``.
    """
    if ("=" in directive or directive[0] != ".") and (found := _INFIX.match(directive)):
        return found[2].lower(), f"{found[1]},{found[3]}"
    name = first_word(directive)
    lower = name.lower()
    return _SYNONYMS.get(lower, lower), directive[len(name) :].strip()


def first_word(statement: str) -> str:
    """Return the name with which a statement starts, or ""."""
    found = _WORD.match(statement)
    return found[0] if found else ""


def assignment(arguments: str) -> tuple[str, str]:
    """Return the symbol and the value of one of `ASSIGNMENTS`; `.set noreorder` has no value."""
    symbol, _, value = arguments.partition(",")
    return symbol.strip().strip('"'), value.strip()


def names_place(expression: str) -> bool:
    """Whether an expression uses the location counter."""
    return _HERE.search(expression) is not None


def lays_out_nothing(name: str) -> bool:
    """Whether a directive is known to put no more than padding into its section."""
    return name in _SILENT or name.startswith(".cfi_")
