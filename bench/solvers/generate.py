"""Seeded random basic blocks after register allocation, as problems for ``vliwsched solve``.

    python -m bench.solvers.generate COUNT [--seed N] [--largest N] > blocks.jsonl

It keeps only blocks that list scheduling and the trivial bounds leave open.
"""

import argparse
import json
import random

from vliwsched.problems.answer import answer
from vliwsched.problems.statement import check

MACHINES = [(1, 1, 1), (1, 1, 1), (2, 1, 1), (2, 2, 2), (3, 1, 2), (4, 2, 1)]  # ALU, MUL, LSU


def random_block(rng, size):
    """Return a problem with true, anti, output, memory and control dependences."""
    alu, mul, lsu = rng.choice(MACHINES)
    latency = {"ALU": 1, "MUL": rng.randint(2, 4), "LSU": rng.randint(2, 4)}
    weights = [rng.uniform(3, 6), rng.uniform(1, 3), rng.uniform(2, 4)]
    units = rng.choices(list(latency), weights, k=size - 1)
    sources, stores = _data_flow(rng, units)
    delays = {(i, j): latency[units[i]] - 1 for j, used in enumerate(sources) for i in used}
    for arc, delay in [*_reuse(rng, sources, stores), *_aliases(rng, units, stores)]:
        delays[arc] = max(delay, delays.get(arc, -1))
    for i in sorted(set(range(size - 1)) - {i for i, _ in delays}):
        delays[i, size - 1] = -1
    return {
        "units": {"ALU": alu, "MUL": mul, "LSU": lsu, "BR": 1},
        "issue_width": rng.choice([None, max(2, alu), alu + 1]),
        "ops": [{"id": f"o{i}", "unit": unit} for i, unit in enumerate([*units, "BR"])],
        "deps": [{"from": f"o{i}", "to": f"o{j}", "delay": d} for (i, j), d in delays.items()],
    }


def _data_flow(rng, units):
    """Return the operations whose results each one reads, and the set of stores."""
    span = rng.choice([4, 8, 16, 32])
    values, sources, stores = [], [], set()
    for i, unit in enumerate(units):
        if unit == "LSU" and rng.random() < 0.3:
            stores.add(i)
        count = rng.randint(0, 1) if unit == "LSU" and i not in stores else rng.randint(1, 2)
        sources.append(rng.sample(values[-span:], min(count, len(values))))
        if i not in stores:
            values.append(i)
    return sources, stores


def _reuse(rng, sources, stores):
    """Give each result a register that is dead, if enough are, and yield the arcs this causes."""
    readers = [[] for _ in sources]
    for j, used in enumerate(sources):
        for i in used:
            readers[i].append(j)
    spare = rng.choice([0, 2, 4, 8, 32])
    owners = []
    for j in (j for j in range(len(sources)) if j not in stores):
        dead = [i for i in owners if max(readers[i], default=i) <= j]
        if len(dead) > spare:
            old = rng.choice(dead)
            owners.remove(old)
            yield (old, j), 0
            yield from (((reader, j), -1) for reader in readers[old] if reader != j)
        owners.append(j)


def _aliases(rng, units, stores):
    chance = rng.choice([0, 0.1, 0.4])
    accesses = [i for i, unit in enumerate(units) if unit == "LSU"]
    for at, j in enumerate(accesses):
        for i in accesses[max(0, at - 8) : at]:
            if (i in stores or j in stores) and rng.random() < chance:
                yield (i, j), 0 if i in stores else -1


def hard_blocks(count, seed, largest=100):
    rng = random.Random(seed)
    for number in range(count):
        while True:
            block = {"name": f"random-{number}", **random_block(rng, rng.randint(10, largest))}
            if not answer(check(block), "list", "normal")["optimal"]:
                yield block
                break


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("count", type=int)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--largest", type=int, default=100)
    options = parser.parse_args()
    for block in hard_blocks(options.count, options.seed, options.largest):
        print(json.dumps(block, separators=(",", ":")))


if __name__ == "__main__":
    main()
