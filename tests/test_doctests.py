"""The examples in docstrings run. They are read from source: a compiled module hides them."""

import ast
import doctest
import importlib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SOURCES = [p for p in sorted(ROOT.glob("vliwsched/**/*.py")) if b">>> " in p.read_bytes()]


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: str(path.relative_to(ROOT)))
def test_examples(path):
    name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    scope, runner = vars(importlib.import_module(name)), doctest.DocTestRunner(verbose=False)
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Expr) and isinstance(getattr(node.value, "value", None), str):
            text, line = node.value.value, node.lineno - 1
            runner.run(
                doctest.DocTestParser().get_doctest(text, dict(scope), name, str(path), line)
            )
    assert runner.tries > 0 == runner.failures
