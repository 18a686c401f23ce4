"""Imports run one way, and the public surface is what was released."""

import ast
from pathlib import Path

import vliwsched

PACKAGE = Path(vliwsched.__file__).parent
ROWS = [
    *("support", "scheduling", "problems", "semantics", "machine", "program", "timing", "analysis"),
    *("asm", "isa", "codegen", "passes", "check", "sim", "report", "jobs", "cli"),
    *("__main__", "__init__"),
]


def imports():
    for path in sorted(PACKAGE.rglob("*.py")):
        owner = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("vliwsched."):
                yield path.name, owner, node.module


def test_a_package_imports_only_from_rows_above_its_own():
    found = [(name, owner, module.split(".")[1]) for name, owner, module in imports()]
    assert len(found) > 100
    assert [entry for entry in found if ROWS.index(entry[2]) > ROWS.index(entry[1])] == []


def test_the_checker_shares_no_code_with_the_scheduler():
    used = {module.split(".")[1] for _, owner, module in imports() if owner == "check"}
    assert used and used.isdisjoint({"passes", "scheduling", "codegen"})


def test_passes_and_checker_know_no_dialect():
    used = {module for _, owner, module in imports() if owner in ("passes", "check")}
    dialects = tuple(f"vliwsched.isa.{name}" for name in ("vex", "hexagon", "custom"))
    assert used and not [module for module in used if module.startswith(dialects)]


def test_the_released_names_are_there():
    released = "Execution InputError Scheduled explore run schedule schedule_text solve verify"
    assert sorted(vliwsched.__all__) == released.split()
    assert all(callable(getattr(vliwsched, name)) for name in vliwsched.__all__)
