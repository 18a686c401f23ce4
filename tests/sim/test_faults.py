"""Linking, and what a program that goes wrong is told."""

import pytest

from tests.random_vex import Shape, meaning, random_program
from tests.sim.running import NO_WAITING, RETURN, run_bundles, run_files, run_steps
from vliwsched.sim import engine, trace
from vliwsched.support.errors import InputError


def test_a_fault_in_a_hot_loop_names_its_operation():
    steps = "top:", "add $r0.1 = $r0.1, 1", "ldb $r0.2 = 0[$r0.1]", "brf $b0.0, top"
    with pytest.raises(InputError, match=r"file0.s:7:1: error: 'ldb .*bad address"):
        run_steps(*steps)


def test_the_cycle_limit_is_exact():
    loop = "top: add $r0.3 = $r0.3, 1 | cmplt $b0.0 = $r0.3, 9999 ;; ;; br $b0.0, top ;;"
    assert run_bundles(loop, max_cycles=30001).result == 10000
    for limit in 30000, 20000, 5:
        with pytest.raises(InputError, match=f"not ended after {limit:,} cycles"):
            run_bundles(loop, max_cycles=limit)


def test_running_off_the_end():
    with pytest.raises(InputError, match="runs off the end"):
        run_files("run:: mov $r0.3 = 1 ;;")


def test_the_entry_is_run_then_main():
    main, run = (f"{name}:: mov $r0.3 = {len(name)} | {RETURN} ;;" for name in ("main", "run"))
    assert run_files(main, run).result == 3
    assert run_files(main).result == run_files(main, run, entry="main").result == 4
    with pytest.raises(InputError, match="no function 'mian'; did you mean 'main'"):
        run_files(main, entry="mian")
    with pytest.raises(InputError, match="no function 'run' or 'main'"):
        run_files(f"f:: {RETURN} ;;")


def test_files_share_exported_and_common_names_only():
    first = (
        "run:: ldw $r0.3 = own[$r0.0] ;; stw shared + 4[$r0.0] = $r0.3 | goto abs ;;"
        ".section .data | own: .data4 30 | .comm shared, 4, 4 | .comm after, 4, 4"
    )
    second = (
        "abs:: ldw $r0.3 = own[$r0.0] ;; stw after[$r0.0] = $r0.0 ;;"
        "ldw $r0.4 = shared + 4[$r0.0] ;;"
        f"add $r0.3 = $r0.3, $r0.4 | {RETURN} ;;"
        ".section .data | own: .data4 4 | .comm shared, 8, 4"
    )
    run = run_files(first, second, machine=NO_WAITING)
    assert (run.result, run.counts) == (34, {(0, "run", 0): 1, (1, "abs", 0): 1})


def test_files_that_do_not_link():
    text = f"run:: {RETURN} ;;"
    with pytest.raises(InputError, match=r"file1.s:1:1: .*'run' is already defined in file0.s"):
        run_files(text, text)
    with pytest.raises(InputError, match="little-endian, but this file is not"):
        run_files("## vliwsched: little-endian |" + text, f"f:: {RETURN} ;;")
    with pytest.raises(InputError, match="does not fit the simulator"):
        run_files(text + ".comm huge, 1000000000, 4")
    with pytest.raises(InputError, match=r"cannot be laid out, because of \.real8"):
        run_files(text + ".section .data | x: | .real8 1.5")


def test_a_section_is_continued_where_it_stopped():
    data = "x: .data4 1 | .section .rodata | .data4 2 | .section .data | .data4 3"
    assert run_steps("ldw $r0.3 = x + 4[$r0.0]", data=data).result == 3


@pytest.mark.parametrize(
    ("align", "value", "offset"),
    [(2, ".data2", 2), (2, ".data4", 4), (3, ".data1", 8), (16, ".data4", 16)],
)
def test_align_counts_bytes_unless_that_makes_no_sense(align, value, offset):
    data = f"x: .data1 1 | .align {align} | y: {value} 2"
    assert run_steps("mov $r0.3 = y - x", data=data).result == offset


def test_no_text_of_the_program_reaches_the_generated_code(monkeypatch):
    sources = []

    def spy(source, *rest):
        sources.append(source)
        return compile(source, *rest)

    monkeypatch.setattr(engine, "compile", spy, raising=False)
    steps = "ldw $r0.3 = zebra[$r0.0] ## zebra", "goto zebra2", "zebra2:"
    assert run_steps(*steps, data="zebra: .data4 6").result == 6
    assert sources and not any("zebra" in source or "$" in source for source in sources)


@pytest.mark.parametrize("hot", [1, 4])
def test_traces_compute_what_single_blocks_do(monkeypatch, hot):
    programs = [random_program(seed, Shape(loops=2)) for seed in range(25)]
    expected = [meaning(text) for text in programs]
    monkeypatch.setattr(trace, "HOT", hot)
    monkeypatch.setattr(engine, "HOT", hot)
    monkeypatch.setattr(trace, "WARM", 0)
    assert [meaning(text) for text in programs] == expected
