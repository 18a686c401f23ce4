"""Which issue slot each operation of a bundle takes."""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.machine.model import Issued, Machine


def seat(bundle: Sequence[Issued], machine: Machine) -> dict[int, int] | None:
    """Map slots to indices in ``bundle``, by augmenting paths; None if the bundle does not fit."""
    seated: dict[int, int] = {}

    def place(index: int, tried: set[int]) -> bool:
        allowed = machine.classes[bundle[index].kind].slots or range(machine.issue_width)
        for slot in sorted(allowed, key=seated.__contains__):
            if slot not in tried:
                tried.add(slot)
                if slot not in seated or place(seated[slot], tried):
                    seated[slot] = index
                    return True
        return False

    return seated if all(place(index, set()) for index in range(len(bundle))) else None
