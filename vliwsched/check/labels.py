"""Is each label of frozen code still on its own instruction?"""

from __future__ import annotations

from collections import Counter

from vliwsched.check.fault import Fault, cite
from vliwsched.check.flow import Flow


def label_fault(original: Flow, scheduled: Flow) -> Fault | None:
    """Check that a frozen block whose address is taken starts with the bundle that it did.

    That bundle may be split, but its access, which a table of faults may name, comes first.
    """
    for i in original.taken:
        block = original.function.blocks[i]
        if not (block.frozen and block.bundles) or block.opaque:
            continue
        for label in block.labels:
            if label not in scheduled.index:
                return Fault(scheduled.function.blocks[0].line, f"the label {label} is missing")
            twin = scheduled.function.blocks[scheduled.index[label]]
            old, new = block.bundles[0], twin.bundles[0] if twin.bundles else []
            left = Counter("".join(op.text.split()) for op in old)
            left.subtract("".join(op.text.split()) for op in new)
            lost = any(op.access for op in old) and not any(op.access for op in new)
            if lost or min(left.values(), default=0) < 0:
                what = cite(next((op for op in old if op.access), old[0])) if old else "its bundle"
                return Fault(twin.line, f"the label {label}, which data names, must stay on {what}")
    return None
