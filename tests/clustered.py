"""Machines with several register files that only copies join."""

import random

from tests.custom.test_quartet import QUARTET
from tests.random_machines import random_machine


def vex(clusters, general=64, branch=8):
    lines = ['extends = "vex-2"', f"clusters = {clusters}", f"issue_width = {2 * clusters}"]
    return "\n".join([*lines, f"registers = {{ general = {general}, branch = {branch} }}", ""])


def declared(far=32, split_predicates=False, interlocks=False):
    """The example's core with one ALU, and a second side of ``far`` registers."""
    remote = f"r32..r{31 + far}"
    sides = (
        '1 = ["r0..r31", "p0..p1"], 2 = [{}, "p2..p3"]'
        if split_predicates
        else '1 = "r0..r31", 2 = {}'
    )
    sides = sides.format(f'"{remote}"')
    edits = {
        "ALU = 3, MUL = 1, LSU = 2": "ALU = 1, MUL = 1, LSU = 1",
        "interlocks = false": f"interlocks = {str(interlocks).lower()}",
        'r = "r0..r31"': f'r = "r0..r{31 + far}"',
        'stack = "sp"': f'stack = "sp"\nsides = {{ {sides} }}\npaths.X = {{}}',
        'label = "label"': 'label = "label"\nrf = { reads = "r", path = "X" }',
        'scratch = ["r0..r19"': f'scratch = ["r0..r19", "{remote}"',
        '"mov rd, ra"          = "alu: rd = ra"': '"mov rd, rf" = "alu: rd = rf"',
    }
    text = QUARTET
    for old, new in edits.items():
        assert old in text
        text = text.replace(old, new)
    return text


def random_clustered(seed, folder):
    """Write a machine file, and return its path."""
    rng = random.Random(seed)
    if seed % 3 == 0:
        return random_machine(seed, folder, rng.choice([2, 3, 4]))
    if seed % 3 == 1:
        text = vex(rng.choice([2, 4]), rng.choice([12, 14, 20, 32]), rng.choice([1, 2, 8]))
    else:
        text = declared(rng.choice([4, 6, 32]), rng.random() < 0.5, rng.random() < 0.5)
    (folder / f"clustered-{seed}.toml").write_text(text)
    return folder / f"clustered-{seed}.toml"
