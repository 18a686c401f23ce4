"""Schedule short texts, with any fallback to a lower level as a failure."""

import re

import vliwsched
from tests.random_vex import meaning
from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import load_machine
from vliwsched.sim import simulate

VEX = dialect_for(load_machine("vex-4"))
HEXAGON = dialect_for(load_machine("hexagon-v68"))
RETURN = "return r1 = r1, 0, $l0.0"
DATA = ".section .data\n.align 4\na:\n" + "".join(f".data4 {7 * n + 3}\n" for n in range(32))


def vex(body, name="run", conventional=True):
    """Spell out a function that is written with `r3`, `b0` and `;` between its lines."""
    body = re.sub(r"(?<![\w$.])([rb])(\d+)\b", r"$\g<1>0.\2", body)
    lines = "".join(f"\t{line.strip()}\n" for line in re.split(r"[;\n]", body) if line.strip())
    if not conventional:
        return f".section .text\n{name}::\n{lines}"
    entry = ".entry caller, sp=$r0.1, rl=$l0.0, asize=0, arg()"
    return f".section .text\n.proc\n{entry}\n{name}::\n{lines}.endp\n"


def hexagon(body):
    """Spell out a function whose packets are the lines of ``body``."""
    lines = [line.strip() for line in body.strip().splitlines()]
    text = "".join(f"{line}\n" if line[-1] == ":" else f"\t{{ {line} }}\n" for line in lines)
    return f"\t.text\n\t.globl run\n\t.type run,@function\nrun:\n{text}\t.size run, .-run\n"


def scheduled(text, level=2, target="vex-4", **options):
    """Return the text at a level. The checker has proved it, and no block has grown below -O3."""
    result = vliwsched.schedule_text(text, target=target, level=level, **options)
    assert result.warnings == []
    blocks = [block for function in result.report["functions"] for block in function["blocks"]]
    assert level == 3 or all(block["after"] <= block["before"] for block in blocks)
    return result.text


def cycles(text):
    return simulate([VEX.read(text, "t.s")], VEX).cycles


def gain(text, level=2):
    """Return the VEX text at a level, and the cycles that it saves over -O1 on the same result."""
    better = scheduled(text, level)
    assert meaning(better) == meaning(text)
    return better, cycles(scheduled(text, 1)) - cycles(better)


def blocks(text, dialect=VEX):
    """Return the operations of each block of the last function, as lists of bundles."""
    function = dialect.read(text, "t.s").functions[-1]
    return [[[str(op) for op in bundle] for bundle in b.bundles if bundle] for b in function.blocks]


def flat(block):
    return " | ".join(op for bundle in block for op in bundle)
