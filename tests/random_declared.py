"""Seeded random machines that a file declares: Quartet, with other timing, text and forms."""

import random
import re
from pathlib import Path

QUARTET = (Path(__file__).parents[1] / "examples" / "quartet.toml").read_text()
_BUNDLES = ['{ open = "{", close = "}" }', '{ close = ";;" }', '{ join = "||" }']
VARIATIONS = [
    (('"sel', '"mov rd, ovf'), '"mov rd, pg" = "alu: rd = pg"'),
    (('"eq', '"lt', '"sel'), '"bz ra, label" = "branch: if (!ra) goto label"'),
    (('"ltu',), ""),
    (('"mul',), '"mul rd, ra, rb" = "multiply: rd = u16(ra) * u16(rb)"'),
    (('"xor', '"sub'), '"xor rx, rb" = "alu: rx = rx ^ rb"\n"sub rx, rb" = "alu: rx = rx - rb"'),
    (('"mov rd, ra"', '"and rd, ra, #imm'), ""),
    (
        (),
        '"madd rx, ra, rb" = "multiply: rx = rx + ra * rb"',
    ),
]
"""Forms that go, by how their lines start, and forms that come."""


def _through_a_port(found):
    return f"{found[1]}, reserves = {{ PORT = {int(found[2]) - 1} }}"


def random_declared(seed):
    """Return the text of a machine file."""
    rng = random.Random(seed)
    width, interlocks = rng.choice([1, 2, 3, 4, 6]), rng.random() < 0.5
    text = QUARTET.replace("issue_width = 4", f"issue_width = {width}")
    text = text.replace("interlocks = false", f"interlocks = {str(interlocks).lower()}")
    text = text.replace("ALU = 3", f"ALU = {rng.randint(1, width)}")
    text = text.replace("LSU = 2", f"LSU = {rng.randint(1, 2)}")
    for kind, most in ("alu", 2), ("multiply", 4), ("load", 5):
        latency = rng.choice([1, rng.randint(1, most)])
        text = re.sub(rf"(?m)^({kind} .*latency = )\d", rf"\g<1>{latency}", text)
    in_order = (interlocks or width == 1) and rng.random() < 0.5
    text = re.sub("(?m)^bundle.*", "" if in_order else f"bundle = {rng.choice(_BUNDLES)}", text)
    if rng.random() < 0.3:
        text = text.replace('"r0..r5"', '"r0..r2"').replace("r0..r19", "r0..r7")
        text = text.replace('"r20..r29"', '"r20..r23"').replace('"p0..p3"]', '"p0"]')
    gone, added = rng.choice([((), ""), *VARIATIONS])
    if (width == 1 or not in_order) and rng.random() < 0.6:
        slots = rng.choice([1, 1, 2, 3, 5])
        text = re.sub(r"(?m)^(branch .*)latency = 1", rf"\1delay_slots = {slots}", text)
    if not interlocks and rng.random() < 0.5:
        text = text.replace("interlocks = false", "interlocks = false\nexact_latencies = true")
    if rng.random() < 0.4:  # a stepped pointer is there sooner than the load
        text = re.sub(r"(?m)^(load .*) }", r"\1, latency_of = { rx = 1 } }", text)
    if rng.random() < 0.4:  # results share write ports
        text = text.replace("BR = 1", f"BR = 1, PORT = {rng.randint(1, 3)}")
        text = re.sub(r"(?m)^((?:alu|multiply|load) .*?latency = (\d))", _through_a_port, text)
    if rng.random() < 0.3:
        text = text.replace('unit = "ALU"', 'unit = "ALU|MUL"')
    if rng.random() < 0.5 and not in_order:
        text = text.replace("BR = 1", "BR = 2")
    lines = [line for line in text.splitlines() if not line.startswith(gone)]
    return "\n".join([*lines, added, ""])
