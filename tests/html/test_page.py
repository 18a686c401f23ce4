"""The HTML report, as a user meets it in Chromium and in Firefox."""

import json
import re
from typing import NamedTuple

import pytest

from tests.html.browsers import start
from tests.report.inputs import C6000_FIR, EXAMPLES, FIR, HORNER, HVX, PUZZLE, ROOT, vex_function
from tests.tools import need_module
from vliwsched.cli.main import main

DOT = (EXAMPLES / "dot.s").read_text(), EXAMPLES / "trio.toml"
LOOPS = {"vex": (FIR, "vex-4"), "hvx": (HVX, "hexagon-v68"), "c6000": (C6000_FIR, "c64x")}
HOTTEST = {"vex": "fir/tap", "hvx": "blend/.Lblend", "c6000": "fir/.L4"}
ONCE = pytest.mark.parametrize("browser", ["chromium"], indirect=True)
"""For what depends on the data, and not on the browser."""
NARROW = 500, 700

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
IN_VIEW = """const node = document.querySelector(arguments[0]), box = node.getBoundingClientRect();
    const seen = (y) => node.contains(document.elementFromPoint(box.left + box.width / 2, y));
    return seen(box.top + 2) && seen(box.bottom - 2);"""
HUES = """return [...document.querySelectorAll(arguments[0])]
    .map((node) => node.style.getPropertyValue("--hue"))"""
CUT_OFF = """return [...document.querySelectorAll(arguments[0])]
    .filter((node) => node.scrollWidth > node.clientWidth + 1).map((node) => node.textContent)"""


class Reports(NamedTuple):
    page: object
    arguments: list

    def json(self):
        path = self.page.with_suffix(".json")
        assert path.exists() or main([*self.arguments, str(path)]) == 0
        return json.loads(path.read_text())


@pytest.fixture(scope="module")
def started():
    browsers = {}
    yield browsers
    for browser in browsers.values():
        browser.driver.quit()


@pytest.fixture(params=["chromium", "firefox"])
def browser(request, started):
    """Firefox has a dark desktop."""
    if request.param not in started:
        started[request.param] = start(request.param, dark=request.param == "firefox")
    return started[request.param]


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    made = {}

    def write(text, target, level=1, name="input.s"):
        if (key := (text, target, level, name)) not in made:
            folder = tmp_path_factory.mktemp("report")
            (folder / name).write_text(text)
            words = "schedule", folder / name, "-t", target, f"-O{level}", "-o", folder / "out.s"
            made[key] = Reports(folder / "report.html", [*map(str, words), "--report"])
            assert main([*made[key].arguments, str(made[key].page)]) == 0
        return made[key]

    return write


@pytest.fixture
def visit(browser, reports):
    """Open the report of a text. The page may ask for no other file, and raise no error."""

    def open_report(text, target, address="", size=(1280, 720), **options):
        return browser.open(reports(text, target, **options).page, address, size)

    yield open_report
    assert browser.troubles() == []


def numbers(text):
    return [
        float(word.replace(",", "")) for word in re.findall(r"(?<![\w.$?-])\d[\d,]*\.?\d*", text)
    ]


def loops_of(report):
    """Each loop's name, entry of `nest` and entry of `loops`, the hottest first."""
    loops = [
        (f"{f['name']}/{loop['label']}", loop, dict(enumerate(f["loops"])).get(loop["pipelining"]))
        for f in report["functions"]
        for loop in f["nest"]
    ]
    return sorted(
        loops, key=lambda one: -one[1].get("executed", {}).get("after", one[1]["estimate"])
    )


@pytest.mark.parametrize("machine", LOOPS)
def test_the_ranking_and_a_pipelined_loop_have_the_reports_figures(machine, visit, reports):
    page, report = visit(*LOOPS[machine], level=3), reports(*LOOPS[machine], level=3).json()
    loops = loops_of(report)
    name, loop, about = loops[0]
    assert page.texts(".entry b") == [each[0] for each in loops] and name == HOTTEST[machine]
    assert page.text("#entry h2").startswith(f"Loop {name} ")
    lead = loop.get("executed", loop)
    figures = [lead["before"], lead["after"], round(lead["before"] / lead["after"], 1)]
    assert numbers(" ".join(page.texts(".entry[aria-current] .quiet"))) == figures
    assert numbers(page.texts(".gains dd")[0]) == figures
    assert numbers(page.text("#iteration dd"))[:2] == [
        loop["before"],
        about["cycles_per_iteration"],
    ]
    for key in "interval", "res_mii", "rec_mii", "stages", "unroll", "gains_from":
        assert numbers(page.text(f"#{key} dd")) == [about[key]]
    live = [[each["live"], each["free"]] for each in about["registers"]]
    assert list(map(numbers, page.texts("[id^=registers] dd"))) == live
    bars = dict(
        zip(page.texts(".load > :first-child"), page.texts(".load > :last-child"), strict=True)
    )
    loads = {each["resource"]: each["cycles"] for each in about["load"]}
    assert {name: float(cycles) for name, cycles in bars.items()}.items() <= (
        loads | {"recurrence": about["rec_mii"]}
    ).items()
    assert about["limit"].startswith(page.text(".load.sets > :first-child"))
    assert about["explanation"] in page.text("#cause") and page.texts("#why") == []
    assert page.texts("#changes pre") == [each["how"] for each in loop["changes"] if each["gains"]]
    assert len(page.texts("#old .op")) >= loop["operations"]
    assert len(page.texts("#new .op")) == len(about["kernel"])
    assert set(page.run(HUES, "#new .op")) == set(page.run(HUES, "#overlap .stage"))
    assert len(set(page.run(HUES, "#new .op"))) == about["stages"] > 1
    page.click(".entry", index=1)
    assert page.text("#entry h2").startswith(f"Loop {loops[1][0]} ")


@pytest.mark.parametrize("machine", LOOPS)
def test_selection_in_a_kernel_by_mouse_and_by_keyboard(machine, visit, reports):
    page, (text, _) = visit(*LOOPS[machine], level=3), LOOPS[machine]
    kernel = loops_of(reports(*LOOPS[machine], level=3).json())[0][2]["kernel"]
    word = {"vex": "add r10 = r10", "hvx": "vmax", "c6000": "add "}[machine]
    page.click("#old .op", word, index=-1)
    line = int(re.search(r"Line (\d+): ", details := page.text("#operation"))[1])
    op = next(op for op in kernel if op["line"] == line)
    assert text.split("\n")[line - 1].strip() in details
    assert f"Stage {op['stage']}: " in details and f"Issues in cycle {op['cycle']};" in details
    assert len(page.texts("#new .op[aria-pressed]")) == sum(op["line"] == line for op in kernel)
    page.press("TAB", "HOME")
    seen = {page.text("#operation"): page.text("#details")}
    for key in "ARROW_DOWN", "ARROW_RIGHT", "END", "ARROW_LEFT":
        page.press(key)
        assert page.texts("#new .op:focus[aria-pressed]") == page.texts("#operation h3")
        seen[page.text("#operation")] = page.text("#details")
    assert len(seen) >= 2 and re.search(r"1 iteration (earlier|later)", " ".join(seen.values()))
    page.press("ESCAPE")
    assert page.texts(".op[aria-pressed], .sheet svg, #details:not([hidden])") == []


@pytest.mark.parametrize("machine", LOOPS)
def test_a_narrow_window_hides_nothing(machine, visit):
    page = visit(*LOOPS[machine], level=3, size=NARROW)
    page.click("#new .op")
    page.press("END")
    assert page.run("return innerWidth") == NARROW[0]
    assert page.run(CUT_OFF, "html, .op, #details, .card") == []
    assert page.run(IN_VIEW, ".op:focus") and page.run(IN_VIEW, "#operation")


def test_an_operation_low_in_a_long_block_stays_in_view(visit):
    name = "a_long_name_" * 5
    page = visit(vex_function(" | ".join([f"add $r0.3 = $r0.3, {name}"] * 60)), "vex-4")
    page.click("#new .op", index=45)
    page.press("ARROW_DOWN")
    assert page.run(CUT_OFF, "html, .op, #details") == []
    assert all(page.run(IN_VIEW, each) for each in (".op:focus", "#operation", "#needs", "#feeds"))


@ONCE
def test_a_block_opens_before_and_after_with_dependences_source_and_window(visit):
    page = visit(*DOT)
    assert page.text("#schedule h2").startswith("Block dot/loop proven optimal")
    assert page.text("#old h3") == "Before 18 cycles"
    assert page.text("#new h3").startswith("After 9 cycles")
    assert [text[:2] for text in page.texts(".limiting")] == ["ld"] * 4
    assert page.texts("#new thead th") == ["cycle", "slot 0", "slot 1", "slot 2"]
    assert sorted(page.texts("#old .op")) == sorted(page.texts("#new .op"))
    assert page.text("#why").startswith("It cannot take fewer than 9 cycles: ")
    page.click("#old .op", "mul r5, r5, r6")
    assert page.texts(".op[aria-pressed]") == ["mul r5, r5, r6"] * 2
    assert sorted(page.texts("#needs li")) == [
        "ld r5, 0[r2] data (r5), 3 cycles",
        "ld r6, 0[r3] data (r6), 3 cycles",
    ]
    assert page.texts("#feeds li") == ["add r1, r1, r5 data (r5), 2 cycles"]
    details = page.text("#operation")
    assert "Line 7: mul r5, r5, r6" in details
    release, deadline = map(
        int, re.search(r"date (\d+), modified deadline (\d+)", details).groups()
    )
    assert 3 <= release <= 4 < deadline <= 6
    assert page.texts("tr.window th") == [str(cycle) for cycle in range(release, deadline)]


@ONCE
def test_the_keyboard_reaches_a_grid_from_the_top(visit):
    page = visit(*DOT)
    for _ in range(12):
        page.press("TAB")
        if page.texts("#old .op:focus"):
            break
    page.press("ENTER", "ARROW_DOWN")
    assert page.texts("#old .op[aria-pressed]") == ["ld r6, 0[r3]"]


@ONCE
def test_a_recurrence_is_drawn_where_it_sets_the_bound(visit):
    page = visit(HORNER, "vex-4", level=3)
    steps = page.texts("section#recurrence li")
    assert steps == ["mpyll r3 = r3, r4 +2", "add r3 = r3, r5 +1, 1 iteration on"]
    assert page.text(".load.sets") == "recurrence3"


@ONCE
def test_a_block_that_the_search_proves_has_its_hard_operations_in_bold(visit, reports):
    (block,) = reports(PUZZLE, "vex-4").json()["functions"][0]["blocks"]
    page = visit(PUZZLE, "vex-4")
    assert sorted(page.texts(".limiting")) == sorted(each["operation"] for each in block["hard"])
    assert block["hard"] and block["explanation"] in page.text("#why")


@ONCE
def test_a_bookmark_outlasts_another_run(visit):
    page = visit(FIR, "vex-4")
    page.click("#show-functions")
    page.click(".entry", "run")
    page.click(".chip", "run+1")
    block = page.run("return location.hash")
    page.driver.back()
    page.click("#show-loops")
    page.click(".entry", "fir/output")
    loop, edited = page.run("return location.hash"), HORNER + FIR
    assert visit(edited, "vex-4", block).text("#schedule h2").startswith("Block run/run+1 ")
    assert visit(edited, "vex-4", loop, level=3).text("#entry h2").startswith("Loop fir/output ")
    assert page.texts("#lost:not([hidden])") == []
    assert "has no fir/output" in visit(HORNER, "vex-4", loop, level=3).text("#lost:not([hidden])")


@ONCE
def test_the_ranking_is_by_executed_cycles_or_else_an_estimate(visit):
    page = visit(PROFILED, "vex-4")
    assert page.texts(".entry b") == ["run/again"]
    page.click("#show-functions")
    assert page.texts(".entry b") == ["run", "hot", "long"]
    page.click(".entry", "hot")
    assert "runs 50 times" in page.text("#schedule h2")
    page = visit(PROFILED.replace("run::", "other::"), "vex-4")
    page.click("#show-functions")
    assert page.texts(".entry b") == ["long", "other", "hot"]
    assert "estimated" in page.text("#measure")


@ONCE
def test_the_page_opens_at_the_function_that_only_names(browser, tmp_path):
    (tmp_path / "in.s").write_text(PROFILED)
    words = "schedule", tmp_path / "in.s", "--only", "long", "-O1", "-o", tmp_path / "out.s"
    assert main([*map(str, words), "--report", str(tmp_path / "r.html")]) == 0
    assert browser.open(tmp_path / "r.html").text("#entry h2").startswith("Function long")


@ONCE
def test_an_operation_from_ir_shows_the_line_of_the_ir(visit):
    text = (ROOT / "bench/kernels/fir.ll").read_text()
    page = visit(text, "vex-4", name="fir.ll")
    page.click("#new .op", "mpy")
    line = int(re.search(r"fir\.ll:(\d+): ", page.text("#operation"))[1])
    assert " mul " in (shown := page.text("#operation p code"))
    assert shown == text.split("\n")[line - 1].strip()


def test_users_text_stays_text(visit):
    markup, label = "</script><!-- <b id=mine>$data & \u2028é</b>", '"<i id=mine>&#"'
    text = f"{label}:\nli a0, 1 # {markup}\nbnez a1, {label}\nfrob <b id=mine>\nret\n"
    page = visit(text, "rv32im-dual", name="<u id=mine>.s")
    page.click(".entry")
    page.driver.refresh()
    page.click("#new .op", "li")
    assert markup in page.text("#operation")
    assert "<i id=mine>&#" in page.text("#entry h2") and "<u id=mine>.s" in page.driver.title
    assert "unknown instruction 'frob'" in page.text("#notes")
    assert page.texts("#mine, #lost:not([hidden])") == []


def test_a_file_without_code_in_the_desktops_colours(visit):
    page = visit(".data\n", "rv32im-dual")
    assert "no code" in page.text("#schedule")
    red = numbers(
        page.run("return getComputedStyle(document.body).backgroundColor").replace(",", " ")
    )[0]
    assert (red < 64) == (page.driver.name == "firefox")


@ONCE
def test_many_blocks_are_not_all_drawn(visit):
    body = "".join("addi a0, a0, 1\ncall g\n" for _ in range(10))
    page = visit(
        "".join(f".type f{n}, @function\nf{n}:\n{body}" for n in range(120)), "rv32im-dual"
    )
    assert "1,200 of 1,200" in page.text("#totals")
    assert page.run("return document.querySelectorAll('*').length") < 1000
    page.click("#ranking .more")
    assert len(page.texts(".entry")) == 120
    page.click("#filter")
    page.press("f119")
    page.click(".entry")
    assert page.text("#entry h2").startswith("Function f119 ")


@pytest.mark.parametrize("machine", LOOPS)
def test_the_drawn_schedules_obey_the_drawn_windows_and_arcs(machine, reports):
    text = reports(*LOOPS[machine], level=3).page.read_text()
    data = json.loads(re.search(r'type="application/json">(.*?)</script>', text)[1])
    views = [block["view"] for function in data["functions"] for block in function["blocks"]]
    assert sum(len(view["windows"]) for view in views) > 20
    for view in views:
        cycles = [op[1] for op in view["new"]["ops"]]
        assert all(a <= at <= b for at, (a, b) in zip(cycles, view["windows"], strict=False))
        real = [arc for arc in view["arcs"] if max(arc[:2]) < len(cycles)]
        assert all(cycles[j] >= cycles[i] + lag for i, j, lag, *_ in real)
    for function, loop in ((f, loop) for f in data["functions"] for loop in f["nest"]):
        if (
            "view" in loop
            and (about := function["loops"][loop["pipelining"]])["interval_iterations"] == 1
        ):
            interval = about["interval"]
            times = [op["stage"] * interval + op["cycle"] % interval for op in about["kernel"]]
            for i, j, lag, distance, *_ in loop["view"]["arcs"]:
                assert times[j] + distance * interval >= times[i] + lag


def test_a_sweep_follows_the_desktop_and_fits_any_window(browser, tmp_path):
    need_module("matplotlib")
    program, page = tmp_path / "<b>.s", tmp_path / "sweep.html"
    program.write_text("run::\nc0 return $r0.1 = $r0.1, 0, $l0.0\n")
    vary = ["issue_width=1,4", "classes.multiply.busy=1", "registers.general=64"]
    assert main(["explore", str(program), "--vary", *vary, "--report", str(page)]) == 0
    for width in 320, 600, 800, 1280:
        browser.open(page, size=(width, 700))
        assert browser.run("return document.documentElement.scrollWidth <= innerWidth")
    assert browser.texts('td[data-name="cycles"]') == ["1", "1"] and "<b>" in browser.text("h1")
    assert "1 cycles" not in browser.text("body") and browser.troubles() == []
    dark = browser.run("return matchMedia('(prefers-color-scheme: dark)').matches")
    styles = "getComputedStyle(document.body).backgroundColor"
    styles += ", getComputedStyle(document.querySelector('svg.wide [id*=text_1] use')).fill"
    paper, ink = (numbers(colour)[0] for colour in browser.run(f"return [{styles}]"))
    assert (paper < 64, ink > 192) == (dark, dark)
