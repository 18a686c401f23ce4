"""Seeded random VEX machines, as `.toml` and `.mm` files."""

import random
from pathlib import Path


def random_machine(seed, folder, clusters=1):
    """Write a machine file into ``folder``, and return its path. Each cluster has two ALUs."""
    rng = random.Random(f"machine {seed}")
    suffix, write = rng.choice([(".toml", _toml), (".mm", _mm)])
    path = Path(folder) / f"random-{seed}-{clusters}{suffix}"
    path.write_text(write(rng, clusters))
    return str(path)


def _toml(rng, clusters):
    def latency(usual):
        return rng.choice([1, usual, usual, usual + 1, rng.randint(1, 2 * usual + 1)])

    width = rng.choice([2, 2, 3, 4, 4, 6, 8])
    lines = [
        'extends = "vex-4"',
        f"clusters = {clusters}",
        f"issue_width = {rng.randint(width, width * clusters)}",
        f"cluster_width = {width}",
        f"branch_last = {rng.choice(['true', 'false'])}",
        "[units]",
        f"ALU = {rng.randint(2, width)}\nMUL = {rng.randint(1, 3)}\nLSU = {rng.randint(1, 3)}",
        "[classes]",
        f"multiply = {{ latency = {latency(2)}, busy = {rng.choice([1, 1, 1, 1, 2, 3])} }}",
    ]
    usual = {"load": 3, "load_link": 4, "to_link": 3, "to_branch": 2, "copy": 2}
    lines += [f"{kind} = {{ latency = {latency(n)} }}" for kind, n in usual.items()]
    for kind in ("alu", "select", "compare_general", "from_branch", "store"):
        lines.append(f"{kind} = {{ latency = {1 + (rng.random() < 0.12)} }}")
    for kind in ("compare", "carry"):
        plain = 1 + (rng.random() < 0.15)
        lines.append(f"{kind} = {{ latency = {plain}, latency_to = {{ branch = {latency(2)} }} }}")
    return "\n".join(lines) + "\n"


def _mm(rng, clusters):
    width = rng.choice([2, 2, 3, 4, 4, 6, 8])
    lines = [f"RES: IssueWidth {rng.randint(width, width * clusters)}"]
    lines += [f"RES: {port} {rng.randint(1, 2)}" for port in ("MemLoad", "MemStore")]
    for c in range(clusters):
        lines += [f"RES: IssueWidth.{c} {width}", f"RES: Alu.{c} {rng.randint(2, width + 2)}"]
        lines += [f"RES: {key}.{c} {rng.randint(1, 3)}" for key in ("Mpy", "Memory")]
        lines += [f"RES: {key}.{c} {rng.randint(1, 2)}" for key in ("CopySrc", "CopyDst")]
        for key, most in ("CmpBr", 2), ("Multiply", 3), ("Load", 5), ("LoadLr", 5), ("CpGrBr", 2):
            lines.append(f"DEL: {key}.{c} {rng.randint(0, most)}")
        for key in ("Alu", "CmpGr", "Select", "CpBrGr", "Store"):
            lines.append(f"DEL: {key}.{c} {int(rng.random() < 0.12)}")
        lines += [f"REG: $r{c} 63", f"REG: $b{c} 8"]
    return "\n".join(lines) + "\n"
