"""Turn an allocated function into statements, with its frame, prologue and epilogues.

From the stack pointer up, a frame has the bytes that callees may use, outgoing arguments, saved
registers, and the slots, smallest first so that most have short offsets.
"""

from __future__ import annotations

from vliwsched.asm.statements import Statement
from vliwsched.codegen.backend.addresses import TABLE
from vliwsched.codegen.backend.code import Code, Op, Section, Source
from vliwsched.codegen.backend.spell import Speller
from vliwsched.codegen.read.datalayout import round_up
from vliwsched.codegen.target.machine import Target
from vliwsched.codegen.target.memory import Transfer
from vliwsched.codegen.target.registers import LINK, STACK
from vliwsched.codegen.target.staging import effect_of
from vliwsched.codegen.words.node import CALLER, OUTGOING
from vliwsched.isa.catalogue import number, symbol
from vliwsched.isa.forms import Argument
from vliwsched.program.c_abi import CAbi
from vliwsched.program.operation import AliasInfo
from vliwsched.semantics.linear import Linear

_SAVED = AliasInfo(("saved?",), private=True)


def function_lines(
    code: Code, index: int, conditions: dict[int, int], target: Target, abi: CAbi
) -> list[Statement]:
    """Return the statements of the file's `index`-th function. Raises `UnsupportedError`."""
    return _Emitter(code, index, conditions, target, abi).run()


class _Emitter:
    def __init__(
        self, code: Code, index: int, conditions: dict[int, int], target: Target, abi: CAbi
    ) -> None:
        self.code, self.index, self.conditions, self.target = code, index, conditions, target
        self.out, self.notation = Speller(target), target.info.notation
        self.registers, calls = target.registers, target.calls
        self.stack, self.link = map(self.registers.argument, (STACK, LINK))
        self.named: set[Section] = set()
        """Those that need their label."""
        ops = code.ops()
        written = {register for op in ops for register in op.writes}
        has_call = any(op.opcode == "call" for op in ops)
        saved = [LINK] * (has_call or LINK in written)
        saved += sorted(r for r in written if self.registers.names.get(r) in calls.preserved)
        end = max(code.outgoing, calls.stack_arguments * has_call)
        self.saved = {register: end + 4 * n for n, register in enumerate(saved)}
        end += 4 * len(saved)
        used = {s.slot for op in ops for s in op.sources if not isinstance(s, int)}
        self.offsets = {OUTGOING: 0}
        for slot, (size, align) in sorted(enumerate(code.slots), key=lambda slot: slot[1][0]):
            if slot in used:
                self.offsets[slot] = round_up(end, align)
                end = self.offsets[slot] + max(size, 1)
        end += max(0, 4 * len(calls.arguments) - calls.stack_arguments) * code.variadic
        self.size = self.offsets[CALLER] = round_up(end, max(calls.stack_align, abi.stack_align))

    def run(self) -> list[Statement]:
        code, sections, lines = self.code, self.code.sections, self.out.lines
        arguments = self._names(sections[0].ops[0].writes)
        lines += self.notation.function_head(code.name, code.exported, self.size, arguments)
        following = dict(zip(sections, [*sections[1:], None], strict=True))
        starts = {}
        for section in sections:
            starts[section] = len(lines)
            lines += [self.notation.remark(f"vliwsched: {hint}") for hint in section.hints]
            for op in section.ops[:-1]:
                first = len(lines)
                self._operation(op)
                self._place(first, op)
            first = len(lines)
            self._exit(section, following[section])
            self._place(first, section.ops[-1])
        lines += self.notation.function_tail(code.name)
        for section in filter(lambda section: section.table, sections):
            name = self._symbol(section.table_name)
            lines += self.notation.variable_head(name, False, 4, False)
            for n in section.table:
                entry = self.notation.address(self._label(section.successors[n]).text, 0)
                lines += self.notation.values(4, entry, 1)
        for section in reversed(sections):
            if section in self.named:
                lines.insert(starts[section], Statement("label", f"{self._label(section).text}:"))
        return lines

    def _place(self, first: int, op: Op) -> None:
        lines = self.out.lines
        for at in range(first, len(lines)) if op.place else ():
            lines[at] = lines[at]._replace(place=op.place)

    def _label(self, section: Section) -> Argument:
        self.named.add(section)
        return symbol(self.notation.label(self.index, str(section.number)))

    def _symbol(self, name: str) -> str:
        is_table = name.startswith(TABLE)
        return self.notation.label(self.index, "table" + name[len(TABLE) :]) if is_table else name

    def _names(self, registers: list[int]) -> list[str]:
        return [self.registers.names[register] for register in registers]

    def _argument(self, source: Source) -> Argument:
        if isinstance(source, int):
            if source in self.conditions:
                return self.registers.argument(self.registers.predicates[self.conditions[source]])
            return self.registers.argument(source)
        if source.symbol:
            text = self.notation.address(self._symbol(source.symbol), source.offset)
            return Argument(text, Linear((), ((source.symbol, 1),), source.offset))
        return number(source.offset + (0 if source.slot is None else self.offsets[source.slot]))

    def _operation(self, op: Op) -> None:
        out, sources = self.out, list(map(self._argument, op.sources))
        results = list(map(self._argument, op.writes))
        if op.opcode == "enter":
            if self.size:
                out.add(self.stack, self.stack, number(-self.size))
            self._transfer_saved(store=True)
        elif op.opcode == "call":
            self._call(op)
        elif op.step:
            known = [*sources, *results[:1]]
            named = op.step.arguments.items()
            arguments = {k: known[v] if isinstance(v, int) else v for k, v in named}
            if not out.does(effect_of(op.step.does), **arguments):
                raise self.target.missing(op.step.does)
        elif op.access:
            transfer = self.target.transfer(op.access, not results)
            data = results[0] if results else sources[2]
            out.access(transfer, data, sources[0], sources[1], op.access.alias_info)
        elif op.opcode in ("mov", "copy"):
            out.move(results[0], sources[0])
        elif op.opcode == "add":
            out.add(results[0], *sources)
        elif not (op.operation and out.operation(op.operation, results[0], sources)):
            raise self.target.missing("rd = ra + rb, with the stack pointer for ra")

    def _call(self, op: Op) -> None:
        passed, callee = op.reads, symbol(op.callee)
        if not op.callee:
            callee = self._argument(passed.pop())
        name = op.callee or self.registers.names[op.reads[-1]]
        self.out.lines += self.notation.before_call(
            name, self._names(passed), self._names(op.writes)
        )
        named = f"lr = next; call {'label' if op.callee else 'ra'}"
        if not self.out.does("d = next; call x", d=self.link, x=callee):
            back = self.notation.label(self.index, f"back{len(self.out.lines)}")
            self.out.move(self.link, symbol(back))
            self.out.must("call x", named, x=callee)
            self.out.lines.append(Statement("label", f"{back}:"))

    def _transfer_saved(self, store: bool) -> None:
        for register, offset in self.saved.items():
            data = self._argument(register)
            self.out.access(Transfer(store, 4), data, self.stack, number(offset), _SAVED)

    def _exit(self, section: Section, following: Section | None) -> None:
        op, targets = section.ops[-1], list(section.successors)
        if op.opcode == "br" and targets[0] is not targets[1]:
            chances = section.chances
            second = targets[0] is following or (
                targets[1] is not following and chances[1] > chances[0]
            )
            del targets[self._branch(op, targets, second)]
        if op.opcode == "table":
            self.out.must("goto x", "goto ra", x=self._argument(op.sources[0]))
        elif targets:
            if targets[0] is not following:
                self.out.must("goto x", "goto label", x=self._label(targets[0]))
        else:  # What cannot be reached returns too, rather than run into other code.
            if op.opcode == "return":
                self._transfer_saved(store=False)
            self._return(self._names(op.reads))

    def _branch(self, op: Op, targets: list[Section], second: bool) -> int:
        """Branch to one of the targets, by choice to the ``second``, and say to which."""
        assert op.operation is not None
        sources = list(map(self._argument, op.sources))
        opposite = self.target.opposite(op.operation) if second else None
        if opposite and self.out.operation(opposite, self._label(targets[1]), sources):
            return 1
        if not self.out.operation(op.operation, self._label(targets[0]), sources):
            raise self.target.missing("if (ra != 0) goto label")
        return 0

    def _return(self, results: list[str]) -> None:
        out, stack, size, mark = self.out, self.stack, number(self.size), len(self.out.lines)
        out.lines += self.notation.before_return(results)
        if not out.does("d = x + y; return z", d=stack, x=stack, y=size, z=self.link):
            del out.lines[mark:]
            if self.size:
                out.add(stack, stack, size)
            out.lines += self.notation.before_return(results)
            out.must("return x", "return lr", x=self.link)
