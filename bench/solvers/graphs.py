"""Seeded random loops and large regular graphs, as problems for ``vliwsched solve``."""

from collections import Counter

LOOP_MACHINES = {
    "plain": (
        {"ALU": 2, "MUL": 1, "LSU": 1},
        [(5, 1, [{"ALU": [0]}]), (2, 3, [{"MUL": [0]}]), (3, 3, [{"LSU": [0]}])],
    ),
    "divider": (
        {"ALU": 2, "MUL": 1, "LSU": 1},
        [
            (8, 1, [{"ALU": [0]}]),
            (3, 3, [{"MUL": [0]}]),
            (4, 3, [{"LSU": [0]}]),
            (1, 5, [{"MUL": [0, 1, 2]}]),
        ],
    ),
    "write ports": (
        {"ALU": 1, "MUL": 1, "LSU": 1, "BUS": 2},
        [
            (8, 1, [{"ALU": [0], "BUS": [0]}, {"MUL": [0], "BUS": [0]}]),
            (4, 3, [{"MUL": [0], "BUS": [2]}]),
            (4, 4, [{"LSU": [0], "BUS": [3]}]),
            (3, 1, [{"LSU": [0]}]),
            (1, 6, [{"MUL": [0, 2], "BUS": [5]}]),
        ],
    ),
    "eight units": (
        {"L": 2, "S": 2, "M": 2, "D": 2},
        [
            (9, 1, [{"L": [0]}, {"S": [0]}, {"D": [0]}]),
            (6, 5, [{"D": [0]}]),
            (4, 2, [{"M": [0]}]),
            (1, 1, [{"S": [0]}]),
        ],
    ),
}
"""The units, and for each kind of operation its frequency, latency and choices."""


def random_machine(rng):
    """Return units and kinds as in `LOOP_MACHINES`, with tables that follow no pattern."""
    units = {f"U{k}": rng.choice([1, 1, 2]) for k in range(rng.randint(3, 5))}

    def table():
        first, second = rng.sample(list(units), 2)
        cycles = rng.choice([[0], [0], [0], [0, 1], [0, 2], [0, 1, 2], [0, rng.randint(3, 9)]])
        return {first: cycles} | ({second: [rng.randint(0, 4)]} if rng.random() < 0.5 else {})

    def kind():
        choices = [table() for _ in range(rng.choice([1, 1, 2, 2, 3]))]
        return rng.randint(1, 4), rng.randint(0, 4), choices

    return units, [kind() for _ in range(rng.randint(3, 6))]


def random_graph(rng, size, machine, loop):
    """Return a data-flow graph on `machine`; as a loop, with recurrences along its paths."""
    units, kinds = machine
    ops = rng.choices(kinds, [kind[0] for kind in kinds], k=size)
    span = rng.choice([4, 6, 10])
    sources = [
        rng.sample(range(max(0, j - span), j), min(j, rng.randint(1, 2))) for j in range(size)
    ]
    arcs = [(i, j, 0) for j in range(size) for i in sources[j]]
    for _ in range(rng.randint(size // 8, size // 3 + 1) if loop else 0):
        i = j = rng.randrange(size)
        for _ in range(rng.randint(1, 3 + size // 10)):
            j = rng.choice(sources[j] or [j])
        arcs.append((i, j, rng.choice([1, 1, 2])))
    return {
        "units": units,
        "objective": "interval" if loop else "makespan",
        "ops": [{"id": i, "choices": kind[2]} for i, kind in enumerate(ops)],
        "deps": [
            {"from": i, "to": j, "delay": ops[i][1] - 1, "distance": distance}
            for i, j, distance in arcs
        ],
    }


def chains(rng, size, order="source"):
    """Return independent chains of about 30 operations: loads, then arithmetic, then stores.

    They are listed one after another, `interleaved`, or in a `random` order.
    """
    units = {"ALU": rng.choice([4, 6, 8, 12, 16]), "MEM": rng.choice([1, 2])}
    loads, stores, alike = rng.randint(1, 6), rng.randint(1, 4), rng.random() < 0.5
    if rng.random() < 0.5:  # both resources are about equally busy, which is the hardest
        units["ALU"] = max(4, round(units["MEM"] * (30 / (loads + stores) - 1)))
    load_delay, delays = rng.randint(1, 4), rng.choice([[0], [0], [0, 0, 1], [0, 1, 2]])
    span = rng.choice([1, 1, 3, 6])  # 1 makes the arithmetic one line
    ops, deps = [], []
    while len(ops) < size:
        base, length = len(ops), 30 if alike else rng.randint(24, 36)
        for at in range(length):
            unit = "ALU" if loads <= at < length - stores else "MEM"
            ops.append({"id": base + at, "unit": unit, "place": at})
        last = length - stores - 1
        arcs = [(i, loads + (i if span > 1 else 0), load_delay) for i in range(loads)]
        arcs += [
            (i, min(last, i + rng.randint(1, span)), rng.choice(delays)) for i in range(loads, last)
        ]
        arcs += [
            (rng.randint(max(loads, j - span), j - 1), j, 0) for j in range(loads + 1, last + 1)
        ]
        arcs += [(last, j, 0) for j in range(last + 1, length)]
        deps += [{"from": base + i, "to": base + j, "delay": delay} for i, j, delay in arcs]
    if order == "interleaved":
        ops.sort(key=lambda op: op["place"])
    elif order == "random":
        rng.shuffle(ops)
    return {
        "units": units,
        "ops": [{"id": op["id"], "unit": op["unit"]} for op in ops],
        "deps": deps,
    }


def broken_rule(problem, answer):
    """Name a rule of the documented format that an answer's schedule breaks, or return None."""
    start, taken = answer["start"], Counter()
    interval = answer["value"] if problem.get("objective") == "interval" else None
    for dep in problem.get("deps", ()):
        later = start[str(dep["to"])] + (interval or 0) * dep.get("distance", 0)
        if later < start[str(dep["from"])] + 1 + dep.get("delay", 0):
            return f"the dependence {dep}"
    for op in problem["ops"]:
        cycle = start[str(op["id"])]
        if not op.get("release", 0) <= cycle < op.get("deadline", cycle + 1):
            return f"the dates of {op}"
        tables = [{op["unit"]: [0]}] if "unit" in op else op["choices"]
        table = tables[answer["choice"][str(op["id"])] if "choice" in answer else 0]
        for unit, cycles in (*table.items(), (None, [0])):
            taken.update(
                (unit, (cycle + at) % interval if interval else cycle + at) for at in cycles
            )
    units = {**problem["units"], None: problem.get("issue_width") or len(start)}
    return next((f"the units at {cell}" for cell, n in taken.items() if n > units[cell[0]]), None)
