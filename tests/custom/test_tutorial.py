"""The tutorial, followed from an empty folder, and the examples of the reference."""

import os
import re
import subprocess

from tests.custom.test_description import DSP, load
from tests.test_manual import PROJECT, ROOT, TUTORIAL, fenced
from tests.tools import need


def follow(page, folder):
    """Return the page with what its commands really print."""
    (folder / "bin").mkdir()
    for name in "bin/vliwsched", "bin/clang":
        (folder / name).write_text(PROJECT[name])
        (folder / name).chmod(0o755)
    path = f"{folder / 'bin'}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "PYTHONPATH": str(ROOT)}

    def obey(block):
        language, text = block.groups()
        if language != "console":
            with (folder / {"toml": "lark.toml", "c": "dot.c"}[language]).open("a") as file:
                file.write(text)
            return block[0]
        shown = ""
        for command in re.findall(r"(?m)^\$ (.*)", text):
            script = ["bash", "-c", f"exec 2>&1; {command}"]
            done = subprocess.run(script, cwd=folder, env=environment, capture_output=True)
            shown += f"$ {command}\n{done.stdout.decode()}"
        return f"```console\n{shown}```"

    return re.sub(r"(?ms)^```(\w+)\n(.*?)^```", obey, page)


def test_the_tutorial_prints_what_it_shows(tmp_path):
    need("clang-22")
    page = (ROOT / TUTORIAL).read_text()
    assert follow(page, tmp_path) == page
    dot = sum(i * (256 - i) for i in range(256))
    assert page.count(f"result {dot:08x}") == 2 and (tmp_path / "dot.svg").exists()


def test_the_references_examples_load(tmp_path):
    forms, extension, _ = fenced("docs/instruction-sets.md", "toml")
    assert load(tmp_path, extension).matcher.parse("min a0, a1, a2").reads == ("x11", "x12")
    head = DSP.partition("[instructions]")[0].replace(
        'short = { unit = "ALU" }', 'load = { unit = "ALU" }, branch = { unit = "ALU" }'
    )
    dialect = load(tmp_path, f'{head}rb = {{ reads = "r" }}\n[instructions]\n{forms}')
    assert dialect.matcher.parse("$r1 = add($r2, #4)").values[0].constant == 4
