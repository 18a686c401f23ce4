"""``--annotate`` and ``--only``."""

import re
import subprocess

import pytest

import vliwsched
from tests.c6000 import tools as c6000
from tests.report.inputs import EXAMPLES, FIR, HORNER, HVX, ROOT, SCALE
from tests.tools import need
from vliwsched.cli.main import main

SUM = (EXAMPLES / "sum.S").read_text()
C6000_DOT = (EXAMPLES / "c6000_dot.s").read_text()
CASES = {
    "vex": (FIR, "vex-4", {}),
    "vex, sequential and hinted": (SCALE, "rvex-4", {}),
    "hvx": (HVX, "hexagon-v68", {}),
    "c6000": (re.sub(r"(?m)^(dot|loop) ", r"\1:", C6000_DOT.partition("\n")[2]), "c64x", {}),
    "c6000, TI's labels": (C6000_DOT, "c64x", {"level": 1}),
    "a bundle on a line": ((EXAMPLES / "dot.s").read_text(), EXAMPLES / "trio.toml", {}),
    "macros, expanded": (SUM, "rv32im-dual", {"name": "a.S", "defines": "COUNT=4"}),
    "macros, kept": (SUM, "rv32im-dual", {"name": "a.S", "defines": "COUNT=4", "level": 0}),
}
NOTE = re.compile(r"(?m)^\t\S+ @\[.*\]\n| +\S+ @\[[^]]*\]")
CLANG = {
    "hexagon-v68": ["--target=hexagon", "-mcpu=hexagonv68", "-mhvx"],
    "rv32im-dual": ["--target=riscv32", "-march=rv32im"],
}


def scheduled(text, target=None, **options):
    done = vliwsched.schedule_text(text, target, **{"level": 3, **options})
    assert done.warnings == []
    return done


def assembled(text, target, folder):
    if target == "c64x":
        return c6000.assembled(text)
    need("clang-22")
    command = ["clang-22", *CLANG[target], "-c", "-x", "assembler-with-cpp", "a.s"]
    (folder / "a.s").write_text(text)
    subprocess.run(command, cwd=folder, check=True)
    return (folder / "a.o").read_bytes()


@pytest.mark.parametrize("case", CASES)
def test_only_comments_are_added_and_a_second_run_replaces_them(case, tmp_path):
    text, target, options = CASES[case]
    plain, once = (scheduled(text, target, annotate=on, **options) for on in (False, True))
    assert "@[cycle" in once.text and "block: " in once.text
    assert NOTE.sub("", once.text) == plain.text
    again = scheduled(once.text, target, annotate=True, **options).text
    assert again == scheduled(plain.text, target, annotate=True, **options).text
    assert "@[" not in scheduled(once.text, target, **options).text
    if target in CLANG or case == "c6000":  # GNU as takes no label without a colon
        assert assembled(once.text, target, tmp_path) == assembled(plain.text, target, tmp_path)


@pytest.mark.parametrize("case", ["vex", "hvx", "c6000"])
def test_the_figures_are_the_reports(case):
    done = scheduled(*CASES[case][:2], annotate=True)
    functions = done.report["functions"]
    found = re.findall(r"block: (\d+) cycles?(?:, from \d+)?; bound (\d+)", done.text)
    blocks = [block for f in functions for block in f["blocks"] if block["operations"]]
    assert found == [(str(block["after"]), str(block["bound"])) for block in blocks]
    kernels = []
    for function, loop in ((f, loop) for f in functions for loop in f["nest"] if loop["innermost"]):
        about = function["loops"][loop["pipelining"]]
        title = f"@[loop {function['name']}/{loop['label']}: {loop['after']} cycle"
        notes = done.text[done.text.index(title) :].partition("block: ")[0]
        assert f"an iteration, from {loop['before']}" in notes
        assert f"bound {about['bound']}" in notes and f"ResMII {about['res_mii']}" in notes
        assert about["reason"] or re.search(rf"II {about['interval']}(,| for)", notes)
        for change in loop.get("changes", ()):
            assert (f"{change['what']}, {change['after']} cycle" in notes) == change["gains"]
        kernels += [op for op in about.get("kernel", ()) if "endloop" not in op["operation"]]
    staged = re.findall(r"@\[cycle (\d+), stage (\d+)\]", done.text)
    assert kernels and sorted(staged) == sorted((str(o["cycle"]), str(o["stage"])) for o in kernels)


def test_the_manual_shows_what_is_written():
    (shown,) = re.findall(r"(?s)```asm\n(.*?)```", (ROOT / "docs/report.md").read_text())
    assert shown in scheduled(SCALE, annotate=True).text


def test_a_bundles_cycle_is_its_place_in_the_block():
    text = scheduled(FIR, level=1, annotate=True).text
    for block in text.split("@[block")[1:]:
        for cycle, bundle in enumerate(block.split(";;")[:-1]):
            assert re.findall(r"@\[cycle (\d+)", bundle) == [str(cycle)] * ("c0" in bundle)


def test_text_that_looks_like_an_annotation_or_could_end_one():
    text = (
        '.data\n.ascii "## @[cycle 1]" ## @[mine]\n.text\n.type "a*/]b",@function\n"a*/]b":\n'
        'addi a0, a0, -1 /* open\n still */\nbnez a0, "a*/]b"\nret\n'
    )
    once = scheduled(text, "rv32im-dual", level=1, annotate=True).text
    assert "@[loop a?/?b/" in once and '"## @[cycle 1]" ## @[mine]' in once
    assert (
        scheduled(once, "rv32im-dual", level=1).text == scheduled(text, "rv32im-dual", level=1).text
    )


def test_only_leaves_the_other_functions_byte_for_byte():
    split = HVX.index("\t.globl blend")
    annotated = scheduled(HVX, level=0, annotate=True).text
    done = scheduled(annotated, only="blend")
    assert done.text.startswith(annotated[: annotated.index("\t.globl blend")])
    assert done.text.endswith(scheduled(HVX).text[split:].partition("blend:")[2])
    assert [function["level"] for function in done.report["functions"]] == [None, 3]
    assert vliwsched.verify(scheduled(HVX, level=0), done) == []


def test_only_still_bundles_the_rest_of_sequential_code():
    done = scheduled(HORNER.replace("next", "again") + FIR, only=["f", "run"])
    assert {f["name"]: f["level"] for f in done.report["functions"]} == {"f": 3, "fir": 0, "run": 3}
    assert vliwsched.run(done).result == vliwsched.run(EXAMPLES / "fir.s").result


def test_only_refuses_an_unknown_name(tmp_path, capfd):
    out = tmp_path / "out.s"
    assert main(["schedule", str(EXAMPLES / "fir.s"), "--only", "fri", "-o", str(out)]) == 1
    assert "--only names 'fri', which is no function here" in capfd.readouterr().err
    assert not out.exists()
