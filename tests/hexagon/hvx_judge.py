"""Random vector instructions and packets, to show to llvm-mc."""

import re
from functools import cache

from tests.hexagon import judge
from vliwsched.isa.hexagon.forms import TIED, all_forms

_OPERAND = re.compile(r"[A-Z]|#(?:[su]\d+|1)")
_WIDTHS = {**dict.fromkeys("VAHT", 1), **dict.fromkeys("WBO", 2), **dict.fromkeys("UF", 4)}


@cache
def vector_forms(core):
    return [form for form in all_forms(vector=True) if core in form.cores]


def instance(form, number, immediate=lambda field: field.high):
    """Spell a form. ``number(letter)`` chooses each register."""
    fields, tied = iter(form.fields), {}

    def operand(found):
        field = next(fields)
        letter = field.letter
        if letter == "#":
            return f"#{immediate(field)}"
        if letter == "G":
            return "vtmp.new" if field.role == "source" else "vtmp"
        if letter in tied:
            return tied[letter]
        n = number(letter)
        if width := _WIDTHS.get(letter):
            n -= n % width
            name = f"v{n + width - 1}:{n}" if width > 1 else f"v{n}"
            name += ".tmp" * (letter in "TO")
        else:
            names = {
                "Z": f"q{n % 4}",
                "E": f"q{n % 4}",
                "M": f"m{n % 2}",
                "D": f"r{n | 1}:{n & ~1}",
            }
            name = names.get(letter, f"r{n % 8 if letter in 'SN' else n}")
        return tied.setdefault(letter, name) if letter in TIED else name

    return "if (p1) " * form.row.startswith("?") + _OPERAND.sub(operand, form.row.lstrip("?"))


def distinct():
    """Return a chooser under which no two operands share a register; none is above v15 or r15."""
    counts = {}

    def number(letter):
        file = "v" if letter in _WIDTHS else "q" if letter in "ZE" else "r"
        k = counts[file] = counts.get(file, -1) + 1
        return k * {"v": 4, "q": 1, "r": 2}[file]

    return number


def with_partner(text):
    """Add what an instruction cannot be without."""
    if "vgather" in text:
        return text + "; vmem(r20+#0)=vtmp.new"
    if "vtmp.new" in text:
        return text + "; vtmp.w=vgather(r20,m0,v20.w).w"
    return text + "; v20.tmp=vmem(r20+#0)" * ("hist" in text)


@cache
def _by_units(core):
    groups = {}
    for form in vector_forms(core):
        groups.setdefault(form.units, []).append(form)
    common = ("load", "temporary_load", "store", "any", "multiply", "multiplies")
    return [*groups.values(), *[groups[units] for units in common] * 3]


def random_packet(rng, core):
    """Return vector and scalar instructions on few registers, so that they often meet."""
    lines = []
    for _ in range(rng.choice([1, 2, 2, 3, 3, 4])):
        form = rng.choice(rng.choice(_by_units(core)))
        text = instance(form, lambda _: rng.randrange(12), lambda f: rng.randint(f.low, f.high))
        results = re.findall(r"(?:^|\) )v(\d+)", " ".join(lines[-1:]))
        if form.units == "store" and results and rng.random() < 0.7:
            text = re.sub(r"v\d+$", f"v{results[0]}{rng.choice(['', '.new', '.new'])}", text)
        lines += with_partner(text).split("; ")[: 1 + (rng.random() < 0.9)]
    body, _, options = judge.random_packet(rng)[1:].partition("}")
    lines += body.strip().split("; ")[: rng.choice([0, 1, 1, 2, 2, 3])]
    rng.shuffle(lines)
    return "{ " + "; ".join(lines[:5]) + " }" + options
