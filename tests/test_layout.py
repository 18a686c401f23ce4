"""Imports run one way, and the public surface is what was released."""

import ast
import re
from pathlib import Path

import vliwsched
from vliwsched.machine.dialects import DIALECTS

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


def code_words(path):
    """Yield each name and each string of a module, but not its docstrings."""
    tree = ast.parse(path.read_text(encoding="utf-8"))
    prose = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield from () if id(node) in prose else [node.value]
        else:
            fields = (getattr(node, key, None) for key in ("id", "attr", "name", "module", "arg"))
            yield from (field for field in fields if isinstance(field, str))


def test_nothing_outside_isa_names_a_dialect():
    """But help texts give examples, and one of clang's target triples has the name of a dialect."""
    named = re.compile("|".join(rf"(?<![a-z]){name}(?![a-z])" for name in DIALECTS), re.IGNORECASE)
    found = {
        (path.relative_to(PACKAGE).parts[0], path.name, word)
        for path in PACKAGE.rglob("*.py")
        for word in code_words(path)
        if named.search(word)
    }
    assert {row for row, _, _ in found} >= {"isa"}
    found.remove(("codegen", "calls.py", "hexagon"))
    others = [entry for entry in found if entry[0] != "isa"]
    assert [entry for entry in others if not (entry[0] == "cli" and " " in entry[2])] == []


def test_every_package_has_a_row_and_no_module_is_loose():
    entries = {
        path.name.removesuffix(".py")
        for path in PACKAGE.glob("[!.]*")
        if (path / "__init__.py").exists() or path.suffix == ".py"
    }
    assert entries == set(ROWS)


def test_the_released_names_are_there():
    released = "Execution InputError Scheduled explore run schedule schedule_text solve verify"
    assert sorted(vliwsched.__all__) == released.split()
    assert all(callable(getattr(vliwsched, name)) for name in vliwsched.__all__)
