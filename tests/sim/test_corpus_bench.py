"""The corpus benchmark, on a folder of our own files."""

import shutil
from pathlib import Path

from bench.corpus import main

DATA = Path(__file__).parent / "data"
HEAD = "repository\tpath\tmachine\tresult\tcycles\toutput_sha256\n"


def test_a_folder_is_run_on_the_machine_above_it(tmp_path, capsys):
    (tmp_path / "out").mkdir()
    shutil.copy(DATA / "default.mm", tmp_path)
    for name in "calls.s", "loop.s":
        shutil.copy(DATA / name, tmp_path / "out")
    assert main([str(tmp_path)]) == 0
    _, calls, _, total = capsys.readouterr().out.splitlines()
    assert calls.split()[:2] + calls.split()[3:4] == ["out/calls.s", "own", "137"]
    assert "2 files, 0 with faults; 2 run" in total


def test_a_table_is_held_to_its_figures(tmp_path, capsys):
    listing = tmp_path / "table.tsv"
    for cycles, code in (79, 0), (80, 1):
        listing.write_text(HEAD + f"us/data\tinflight.s\tdefault.mm\tbcfa25e5\t{cycles}\t-\n")
        assert main([str(DATA.parent), "--table", str(listing)]) == code
    assert "cycles is 79, not the table's 80" in capsys.readouterr().out
