"""Number a machine's registers for the allocator."""

from __future__ import annotations

from typing import Final, Literal, NamedTuple

from vliwsched.isa.catalogue import number
from vliwsched.isa.forms import Argument, InstructionInfo, Operand

ZERO: Final = 0
STACK: Final = 1
LINK: Final = -1
Holder = Literal["word", "predicate", "link"]
"""The kind of register that holds a value."""

FEWEST: Final = 4
"""One operation may need three sources and a result in registers."""


class File(NamedTuple):
    """The registers of one cluster that values may be given."""

    scratch: tuple[int, ...]
    preserved: tuple[int, ...]
    predicates: tuple[int, ...]


class Registers:
    """General registers count from 2, and predicates from 0."""

    def __init__(self, info: InstructionInfo, reserved: frozenset[str], spare: bool) -> None:
        """With ``spare``, one scratch register is kept for offsets that no immediate can hold."""
        assert info.convention is not None
        self._info, self.calls = info, info.convention
        calls, first = self.calls, self.calls.arguments[0]
        peers = {first, *calls.arguments, *(group[0] for group in info.register_class((first,)))}
        peers.update(name for name in calls.preserved if info.parts(name)[0][1] == 32)
        files = {each.file for form in info.forms for each in form.operands.values()} - {""}
        own = [file for file in sorted(files) if info.register(file, (first,))]
        general = [
            name
            for name in (*calls.scratch, *calls.preserved)
            if (name in peers or info.side(name))
            and any(info.register(file, (name,)) for file in own)
        ]
        self.names = dict(enumerate(general, 2))
        numbers = {name: n for n, name in self.names.items()}
        self.arguments = tuple(numbers[name] for name in calls.arguments if name in numbers)
        self.results = tuple(numbers[name] for name in calls.results if name in numbers)
        home = [name for name in general if info.side(name) == info.side(first)]
        self.remote = {numbers[name]: info.side(name) for name in general if name not in home}
        """The side of each that is not on the first argument's."""
        tested = [
            name
            for name in calls.scratch
            if name in info.guard_registers and info.parts(name)[0][1] == 32
            if name not in (*reserved, *calls.arguments, *calls.results)
            if not info.guard_registers.issuperset(home)
        ]
        self.guard = max(tested, key=lambda name: name not in home, default=None)
        """Where only some general registers can be guards: one that is kept for the others."""
        self.guards = tuple(numbers[r] for r in tested if r in home and r != self.guard)
        """Those that only a guard's value is given."""
        free = [numbers[name] for name in home if name not in (*reserved, *tested)]
        scratch = [n for n in free if self.names[n] in calls.scratch]
        others = [n for n in scratch if n not in (*self.arguments, *self.results)]
        self.spare = others[-1] if spare and others else None
        self.scratch = tuple(n for n in scratch if n != self.spare)
        self.preserved = tuple(n for n in free if n not in scratch)
        self.predicates = [
            name for name in calls.scratch if info.parts(name)[0][1] == 1 and name not in reserved
        ]
        self.files = [File(self.scratch, self.preserved, self._predicates(info.side(first)))]
        """By cluster. The first has the arguments; of the others, only scratch registers serve."""
        for side in dict.fromkeys(self.remote.values()):
            names = (r for r in calls.scratch if r not in (*reserved, *tested, *calls.arguments))
            there = tuple([numbers[r] for r in names if r in numbers and info.side(r) == side])
            self.files += [File(there, (), self._predicates(side))] * (len(there) >= FEWEST)
        self.unreserved = [name for name in calls.scratch if name not in reserved]
        """The scratch registers of all files."""
        self.names |= {STACK: calls.stack, LINK: calls.link}
        self._holders = {
            file: holder
            for holder, names in (
                ("link", [calls.link]),
                ("predicate", self.predicates),
                ("word", home),
            )
            for file in files
            if names and all(info.register(file, (name,)) for name in names)
        }
        narrow = (file for file in files if self.guard and info.register(file, (self.guard,)))
        self._holders = dict.fromkeys(narrow, "word") | self._holders
        self.has_zero = any(info.zero(file, "") for file in own)
        self.has_link_file = not any(info.register(file, (calls.link,)) for file in own)

    def _predicates(self, side: str) -> tuple[int, ...]:
        """A cluster's own, or else those that all share."""
        sides = list(enumerate(map(self._info.side, self.predicates)))
        own = [n for n, each in sides if each == side]
        return tuple(own or [n for n, each in sides if not each])

    def holder(self, operand: Operand) -> str | None:
        """Return the `Holder` of which an operand can name every register."""
        return self._holders.get(operand.file)

    def reaches(self, operand: Operand, argument: Argument) -> bool:
        """Whether an operand can name a register."""
        return bool(self._info.register(operand.file, tuple(part for part, _ in argument.parts)))

    def is_guard(self, operand: Operand) -> bool:
        """Whether an operand takes only `guard` and its like."""
        first = self.argument(self.arguments[0])
        return bool(
            self.guard and self.holder(operand) == "word" and not self.reaches(operand, first)
        )

    def argument(self, register: int | str) -> Argument:
        """Return a register, by its number or its name, as an operand's argument."""
        if register == ZERO:
            return number(0)
        name = register if isinstance(register, str) else self.names[register]
        return Argument("", None, self._info.parts(name))
