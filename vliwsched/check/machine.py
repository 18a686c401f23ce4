"""Does each bundle fit the machine?"""

from __future__ import annotations

from vliwsched.check.fault import Fault, cite, quote
from vliwsched.isa.dialect import Dialect
from vliwsched.program.model import Block, Bundle, Function
from vliwsched.program.operation import MEMORY


def bundle_faults(
    original: Function, function: Function, issued: Function, dialect: Dialect
) -> list[Fault]:
    """Check resources, packet rules, the place of branches, and the layout.

    ``issued`` is ``function`` with each branch where it issues.
    """
    faults = [Fault(*note) for note in dialect.layout_faults(function, original)]
    rules = dialect.has_bundle_rules or dialect.is_sequential
    for block, text in zip(function.blocks, issued.blocks, strict=True):
        if block.opaque or (block.frozen and rules and _is_untouched(block, original)):
            continue  # it is as the input had it, and the assembler is its judge
        faults += _branch_faults(block)
        for bundle in text.bundles:
            if not bundle:
                continue
            fault = overflow(bundle, dialect)
            if fault := fault or (_rule_fault(bundle, dialect) if rules else None):
                faults.append(fault)
    return faults


def _is_untouched(block: Block, original: Function) -> bool:
    """Whether a block still has the very packets that were read."""
    packets = [bundle for bundle in block.bundles if bundle]
    twins = (other for other in original.blocks if other.line == block.line)
    return any(packets == [bundle for bundle in other.bundles if bundle] for other in twins)


def overflow(bundle: Bundle, dialect: Dialect, held: dict[int, int] | None = None) -> Fault | None:
    """Find an operation that a resource is too small for, beside the amounts that are ``held``."""
    resources = dialect.resources
    used = dict(held) if held else {}
    for op in bundle:
        for index, amount in dialect.demand(op):
            total = used[index] = used.get(index, 0) + amount
            if total > resources[index][1]:
                name, capacity = resources[index]
                busy = f", {held[index]} still busy from earlier" if held and index in held else ""
                return Fault(
                    op.line,
                    f"{quote(op)} does not fit its bundle, which needs {total} of '{name}' "
                    f"(the machine has {capacity}{busy})",
                )
    return None


def _rule_fault(bundle: Bundle, dialect: Dialect) -> Fault | None:
    for op in bundle:
        for name in op.bypassed:
            if name != MEMORY and not any(name in o.writes for o in bundle if o is not op):
                message = f"{quote(op)} takes {name} from its own bundle, where nothing writes it"
                return Fault(op.line, message)
    if rule := dialect.broken_rule(bundle):
        others = "".join(f", {quote(op)}" for op in bundle[1:])
        return Fault(bundle[0].line, f"the bundle of {quote(bundle[0])}{others} is illegal: {rule}")
    return None


def _branch_faults(block: Block) -> list[Fault]:
    branch = None
    for bundle in block.bundles:
        if branch and bundle:
            message = f"{quote(bundle[0])} stands after the branch {cite(branch)} of its block"
            return [Fault(bundle[0].line, message)]
        for op in bundle:
            if op.branch:
                branch = op
    return []
