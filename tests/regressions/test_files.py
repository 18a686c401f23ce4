"""Each file of a topic's folder is one test. Its `inputs/` holds the files that are none."""

from pathlib import Path

import pytest

from tests.regressions.runner import run_test

HERE = Path(__file__).parent
FILES = sorted(p for p in HERE.glob("[!_.]*/[!.]*") if p.is_file())


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.name}")
def test(path, tmp_path):
    run_test(path, tmp_path)
