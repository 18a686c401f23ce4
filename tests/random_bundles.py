"""Write the steps of a random program as VEX text, sequential or in random bundles."""

import re

REGISTER = re.compile(r"\$[rbl]\d+\.\d+")


def _effects(operation):
    """Return what an operation reads and writes; memory counts as one register."""
    text = operation.rpartition("\n")[2]
    left, equals, right = text.partition("=")
    if "[" in left or not equals:
        return set(REGISTER.findall(text)), {"memory"} if equals else set()
    loaded = ["memory"] * ("[" in right)
    return set(REGISTER.findall(right) + loaded), set(REGISTER.findall(left))


def _spell(operation):
    """Return an operation's lines, with its cluster."""
    note, newline, text = operation.rpartition("\n")
    clusters = dict.fromkeys(f"c{register[2]}" for register in REGISTER.findall(text))
    return f"{note}{newline}\t{'='.join(clusters) or 'c0'}    {text}"


def _mark(text):
    return text if text.startswith("#") else f"{text}:"


def _is_branch(operation):
    return operation.rpartition("\n")[2].startswith(("br", "goto", "call", "return"))


def layout(items, rng, bundled):
    """Return lines of text; if bundled, steps are joined where that changes nothing."""
    if not bundled:
        return [_mark(item) if isinstance(item, str) else _spell(*item) for item in items]
    lines, bundle, written = [], [], set()
    eagerness = rng.choice([0.4, 0.8, 0.95])

    def close():
        if bundle:
            rng.shuffle(bundle)
            lines.extend(map(_spell, bundle))
            lines.extend([f"\t      xnop {rng.randint(1, 2)}"] * (rng.random() < 0.05))
            lines.extend([";;"] * (1 + (rng.random() < 0.08)))
        bundle.clear()
        written.clear()

    for item in items:
        if isinstance(item, str):
            close()
            lines.append(_mark(item))
            continue
        effects = [_effects(operation) for operation in item]
        touched = any(written & (reads | writes) for reads, writes in effects)
        if touched or rng.random() > eagerness:
            close()
        bundle += item
        written.update(*(writes for _, writes in effects))
        if any(map(_is_branch, item)):
            close()
    return lines
