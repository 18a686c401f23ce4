"""The HTML report, as a user meets it in Chromium."""

import json
import re
import shutil
from pathlib import Path

import pytest

from tests.tools import need, need_module
from vliwsched.cli.main import main

EXAMPLES = Path(__file__).parents[2] / "examples"
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]

# By its text `long` has more cycles; but `hot` is called 50 times.
PROFILED = (
    ".proc\nhot::\nc0 add $r0.3 = $r0.3, 1\nc0 return $r0.1 = $r0.1, 0, $l0.0\n.endp\n"
    ".proc\nlong::\n"
    + "c0 add $r0.3 = $r0.3, 1\n"
    * 400
    + "c0 return $r0.1 = $r0.1, 0, $l0.0\n.endp\n"
    ".proc\nrun::\nc0 mov $r0.58 = $l0.0\nc0 mov $r0.57 = 50\n"
    "again:\nc0 call $l0.0 = hot\nc0 add $r0.57 = $r0.57, -1\nc0 cmpgt $b0.0 = $r0.57, 0\n"
    "c0 br $b0.0, again\nc0 mov $l0.0 = $r0.58\nc0 return $r0.1 = $r0.1, 0, $l0.0\n.endp\n"
)


@pytest.fixture(scope="module")
def browser():
    need("chromium")
    need_module("playwright")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)


def write_report(folder, text, target, name="input.s", level=1):
    (folder / name).write_text(text)
    report = folder / "report.html"
    arguments = [
        folder / name,
        "-t",
        target,
        f"-O{level}",
        "-o",
        folder / "out.s",
        "--report",
        report,
    ]
    assert main(["schedule", *map(str, arguments)]) == 0
    return report


@pytest.fixture
def visit(browser, tmp_path):
    """Open the report of a text. The page may ask for no other file, and log no error."""
    page, troubles = browser.new_page(), []
    page.set_default_timeout(20_000)
    page.on("pageerror", troubles.append)
    page.on("console", troubles.append)
    page.on("request", lambda r: r.url.endswith("/report.html") or troubles.append(r.url))

    def open_report(text=None, target=EXAMPLES / "trio.toml", **options):
        text = (EXAMPLES / "dot.s").read_text() if text is None else text
        page.goto(write_report(tmp_path, text, target, **options).as_uri())
        return page

    yield open_report
    page.close()
    assert troubles == []


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def test_the_hottest_block_opens_before_and_after(visit):
    page = visit()
    assert texts(page, "h2")[0].startswith("dot / loop proven optimal")
    assert texts(page, "#old caption") == ["Before 18 cycles"]
    assert texts(page, "#new caption")[0].startswith("After 9 cycles")
    assert [text[:2] for text in texts(page, ".limiting")] == ["ld"] * 4
    assert texts(page, "#new thead th") == ["cycle", "slot 0", "slot 1", "slot 2"]
    assert sorted(texts(page, "#old .op")) == sorted(texts(page, "#new .op"))
    assert len(texts(page, "#new td:nth-child(4) .op:has-text('ld ')")) == 4
    assert texts(page, "#why")[0].startswith("It cannot take fewer than 9 cycles: ")


def test_selecting_shows_dependences_source_and_window(visit):
    page = visit()
    page.click("#old .op:text-is('mul r5, r5, r6')")
    assert texts(page, ".op[aria-pressed]") == ["mul r5, r5, r6"] * 2
    assert sorted(texts(page, "#needs li")) == [
        "ld r5, 0[r2] data (r5), 3 cycles",
        "ld r6, 0[r3] data (r6), 3 cycles",
    ]
    assert texts(page, "#feeds li") == ["add r1, r1, r5 data (r5), 2 cycles"]
    details = texts(page, "#operation")[0]
    assert "Line 7: mul r5, r5, r6" in details
    release, deadline = map(
        int, re.search(r"date (\d+), modified deadline (\d+)", details).groups()
    )
    assert 3 <= release <= 4 < deadline <= 6
    assert texts(page, "tr.window th") == [str(cycle) for cycle in range(release, deadline)]


def test_the_keyboard_reaches_everything(visit):
    page = visit()
    for _ in range(12):
        page.keyboard.press("Tab")
        if page.locator("#old .op:focus").count():
            break
    page.keyboard.press("Enter")
    page.keyboard.press("ArrowDown")
    assert texts(page, "#old .op[aria-pressed]") == ["ld r6, 0[r3]"]
    page.keyboard.press("Tab")
    page.keyboard.press("End")
    assert page.locator("#new .op:focus[aria-pressed]").count() == 1
    page.keyboard.press("Escape")
    assert page.locator(".op[aria-pressed], tr.window, svg").count() == 0


def test_a_block_has_an_address(visit):
    page = visit()
    page.click(".chip:has-text('dot')")
    page.reload()
    assert texts(page, "#new .op") == ["add r1, r0, 0"]
    page.go_back()
    page.wait_for_selector("h2:has-text('loop')")


def test_a_program_that_runs_is_ranked_by_executed_cycles(visit):
    page = visit(PROFILED, "vex-4")
    assert texts(page, ".entry b") == ["run", "hot", "long"]
    page.click(".entry:has-text('hot')")
    assert "runs 50 times" in texts(page, "h2")[0]
    page.click("#show-loops")
    assert texts(page, ".entry b") == ["run / again"]


def test_a_program_that_cannot_run_is_ranked_by_an_estimate(visit):
    page = visit(PROFILED.replace("run::", "other::"), "vex-4")
    assert texts(page, ".entry b") == ["long", "other", "hot"]
    assert "estimated" in texts(page, "#measure")[0]


def test_a_pipelined_kernel_is_shown_as_new(visit):
    kernel = EXAMPLES.parent / "bench" / "kernels" / "fir.ll"
    page = visit(kernel.read_text(), "vex-4", name="fir.ll", level=3)
    assert "is pipelined" in texts(page, "#notes")[0]
    assert texts(page, "caption")[0].startswith("New block")
    page.click("#new .op:has-text('mpy')")
    assert "new to this block" in texts(page, "#operation")[0]


def test_users_text_stays_text(visit):
    markup = "</script><!-- <b id=mine>$data & \u2028é</b>"
    text = f'"<i id=mine>":\nli a0, 1 # {markup}\nfrob <b id=mine>\nret\n'
    page = visit(text, "rv32im-dual", name="<u id=mine>.s")
    page.click("#new .op")
    assert markup in texts(page, "#operation")[0]
    assert "<i id=mine>" in texts(page, "h2")[0]
    assert "<u id=mine>.s" in page.title()
    assert "unknown instruction 'frob'" in texts(page, "#notes")[0]
    assert page.locator("#mine").count() == 0


def test_dark_and_light_differ(visit):
    page, colours = visit(), set()
    for scheme in ("light", "dark"):
        page.emulate_media(color_scheme=scheme)
        colours.add(page.evaluate("getComputedStyle(document.body).backgroundColor"))
    assert len(colours) == 2


def test_a_file_without_code(visit):
    assert "no code" in texts(visit(".data\n", "rv32im-dual"), "#block")[0]


def test_5000_blocks_are_not_all_drawn(visit):
    body = "".join("addi a0, a0, 1\ncall g\n" for _ in range(10))
    text = "".join(f".type f{n}, @function\nf{n}:\n{body}" for n in range(500))
    page = visit(text, "rv32im-dual")
    assert "5,000 of 5,000" in texts(page, "#totals")[0]
    assert page.locator("*").count() < 1000
    page.click("#ranking .more")
    assert page.locator(".entry").count() == 200
    page.fill("#filter", "f499")
    page.click(".entry")
    assert texts(page, "h2")[0].startswith("f499 / ")


def test_every_operation_issues_inside_its_window(tmp_path):
    page = write_report(tmp_path, (EXAMPLES / "dot.s").read_text(), EXAMPLES / "trio.toml")
    data = json.loads(re.search(r'type="application/json">(.*?)</script>', page.read_text())[1])
    blocks = data["functions"][0]["blocks"]
    assert len(blocks) == 3
    for block in blocks:
        cycles = [op[1] for op in block["new"]["ops"]]
        assert all(a <= at <= b for at, (a, b) in zip(cycles, block["windows"], strict=True))
        real = [arc for arc in block["arcs"] if max(arc[:2]) < len(cycles)]
        assert all(cycles[j] >= cycles[i] + lag for i, j, lag, *_ in real)
