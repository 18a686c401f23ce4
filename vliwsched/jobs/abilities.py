"""Say what a machine file allows, and name what it lacks for the rest."""

from __future__ import annotations

from vliwsched.codegen.compile import why_not_compilable
from vliwsched.codegen.needs import missing_operations
from vliwsched.isa.dialect import Dialect
from vliwsched.program.operation import Guard
from vliwsched.sim import why_not_runnable


def abilities(dialect: Dialect) -> list[tuple[str, str]]:
    """Return a row for each job: its name, and how far it works."""
    lacking, cause = dialect.why_no_convention(), why_not_runnable(dialect)
    bar = why_not_compilable(dialect)
    return [
        ("-O0, -O1, check", "yes"),
        ("-O2, -O3", f"no: {lacking}" if lacking else _but(_missing_rewrites(dialect), "without")),
        ("run", f"no: {cause}" if cause else _but(_unknown_forms(dialect), "but not")),
        (
            "LLVM IR",
            f"no: {bar}" if bar else _but(missing_operations(dialect), "but not what needs"),
        ),
    ]


def _but(exceptions: list[str], word: str) -> str:
    return f"yes, {word} {'; '.join(exceptions)}" if exceptions else "yes"


def _missing_rewrites(dialect: Dialect) -> list[str]:
    """Try the rewriter on registers of the convention."""
    convention = dialect.info.convention if dialect.info else None
    if convention is None:
        return []
    rewriter = dialect.rewriter(dialect.read("", dialect.machine.name))
    first = convention.arguments[0]
    other = next((name for (name,) in rewriter.register_class((first,)) if name != first), first)
    guards = [Guard(name, True) for name in (*convention.scratch, *convention.preserved)]
    selects = (rewriter.select((first,), guard, (first,), (other,)) for guard in guards)
    converts = dialect.has_predication or any(selects)
    wanted = {
        "a copy (rd = ra)": rewriter.copy((first,), (other,)),
        "an addition of a constant (rd = ra + imm)": rewriter.add(first, other, 4),
        "a jump (goto label)": rewriter.jump("there"),
        "a select (rd = p ? ra : rb) or guards, so no if-conversion": converts,
    }
    return [name for name, found in wanted.items() if not found]


def _unknown_forms(dialect: Dialect) -> list[str]:
    names = dialect.info.unknown() if dialect.info else ()
    return [f"these, where a form has no 'does': {', '.join(names)}"] if names else []
