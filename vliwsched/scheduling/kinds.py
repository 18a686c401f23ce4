"""The reservation tables of a straight-line problem in flat arrays, for each kind of operation."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from vliwsched.scheduling.primitives import Memory
from vliwsched.scheduling.problem import Demand, Table
from vliwsched.scheduling.tables import claims, merged

MOST_CLAIMS = 256
"""Of one operation. Leaving the others out only weakens the bounds. A cap that bounds the work."""


class Kinds:
    """What schedules and bounds need to know of tables, each of which includes its kind's demand.

    A kind has the tables from ``first_table[kind]`` up to ``first_table[kind + 1]``, and a table
    the cells from ``first_cell[table]`` on in the same way: ``amount[cell]`` units of
    ``resource[cell]``, ``offset[cell]`` cycles after the start.

    A kind's claims, from ``first_claim[kind]`` on, are what it takes whichever table it gets:
    ``units[claim]`` of the resource ``claimed[claim]``, from ``earliest[claim]`` to
    ``latest[claim]`` cycles after the start.

    Attributes:
        brief: By table, whether it takes nothing after its first cycle.
        possible: Whether each kind has a table that the machine can hold.
    """

    def __init__(
        self, capacity: Sequence[int], kinds: list[tuple[Demand, tuple[Table, ...]]]
    ) -> None:
        first_table, first_cell, first_claim, brief = [0], [0], [0], []
        cells: list[tuple[int, int, int]] = []
        claimed: list[tuple[tuple[int, int, int], int]] = []
        self.possible = True
        for demand, choices in kinds:
            tables = [merged(demand, table) for table in choices]
            fitting = []
            for table in tables:
                if not all([0 <= cell[0] < len(capacity) and cell[1] >= 0 for cell in table]):
                    raise ValueError(f"the table {table} takes what does not exist")
                if all([cell[2] <= capacity[cell[0]] for cell in table]):
                    fitting.append(table)
                cells += table
                first_cell.append(len(cells))
                brief.append(int(not any([cell[1] for cell in table])))
            self.possible = self.possible and bool(fitting)
            spans = Counter([(k, min(at), max(at)) for k, at in claims(fitting)])
            claimed += list(spans.items())[:MOST_CLAIMS]
            first_table.append(len(brief))
            first_claim.append(len(claimed))
        self.memory = Memory()
        memory = self.memory
        self.first_table, self.first_cell = memory.array(first_table), memory.array(first_cell)
        self.first_claim, self.brief = memory.array(first_claim), memory.array(brief)
        self.resource = memory.array([cell[0] for cell in cells])
        self.offset = memory.array([cell[1] for cell in cells])
        self.amount = memory.array([cell[2] for cell in cells])
        self.claimed = memory.array([claim[0][0] for claim in claimed])
        self.earliest = memory.array([claim[0][1] for claim in claimed])
        self.latest = memory.array([claim[0][2] for claim in claimed])
        self.units = memory.array([claim[1] for claim in claimed])
