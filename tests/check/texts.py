"""Short VEX texts for the checker's tests: one bundle a line, with `|` between operations."""

import re
from functools import cache

from vliwsched.check import check_program
from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import load_machine

RETURN = "return $r0.1 = $r0.1, 0, $l0.0"


@cache
def vex(**settings):
    """vex-4; in the name of a setting, `__` stands for a dot."""
    return dialect_for(
        load_machine("vex-4", {key.replace("__", "."): n for key, n in settings.items()})
    )


@cache
def ideal():
    """A wide machine on which every result is there in the next cycle."""
    settings = {f"classes__{kind}__latency": 1 for kind in vex().machine.classes}
    settings |= {f"classes__{kind}__latency_to__branch": 1 for kind in ("compare", "carry")}
    return vex(issue_width=32, units__ALU=32, units__MUL=32, units__LSU=32, **settings)


def expand(body, data=""):
    """Make a function of `body`. `r3` is `$r0.3`, `b1` is `$b0.1`, and `-` is an empty bundle."""
    lines = [
        '.comment "VEX C compiler"',
        ".section .text",
        ".proc",
        ".entry caller, sp=$r0.1, rl=$l0.0, asize=0, arg()",
        "f::",
    ]
    for line in map(str.strip, body.strip().splitlines()):
        line = re.sub(r"\b([rb])(\d+)\b(?!\.)", r"$\g<1>0.\2", line)
        if line.endswith(":") or line.startswith((".", "#")):
            lines.append(line)
            continue
        for op in map(str.strip, line.split("|")):
            if op == "ret":
                lines += [".return ret($r0.3:u32)", f"\tc0 {RETURN}"]
            elif op != "-":
                lines.append(f"\tc0 {op}")
        lines.append(";;")
    return "\n".join([*lines, ".endp", ".section .data", data, ""])


def faults(original, scheduled, dialect=None, data="", strict=False):
    """Return the messages for two bodies."""
    dialect = dialect or ideal()
    old, new = (dialect.read(expand(body, data), "f.s") for body in (original, scheduled))
    return [fault.message for fault in check_program(old, new, dialect, strict_memory=strict)]


def rejected(original, scheduled, *words, **options):
    """Whether there is a message with all of `words`."""
    messages = faults(original, scheduled, **options)
    assert any(all(word in message for word in words) for message in messages), messages
    return True
