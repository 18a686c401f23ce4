"""The cycles of a path, and who may ask about them."""

import re
from pathlib import Path

import vliwsched
from tests.regions.helpers import HEXAGON, VEX
from vliwsched.timing.paths import issue_cycles, with_stalls
from vliwsched.timing.reservations import ReservationTable


def path(*texts):
    return [[HEXAGON.parse(text)] for text in texts]


LATE = "r1 = mpyi(r0,r0)"
USE = "r2 = mpyi(r1,r1)"


def test_a_reader_waits_for_its_operand():
    first, second = path(LATE, USE)
    latency = HEXAGON.timing.latency(*first, *second, "r1")
    assert latency > 1
    assert issue_cycles(HEXAGON.timing, [first, second]) == [0, latency]
    assert issue_cycles(HEXAGON.timing, path(LATE, "r2 = add(r3,r3)")) == [0, 1]


def test_a_stall_across_an_edge_counts_in_the_block_that_waits():
    first, second = path(LATE, USE)
    before, after = with_stalls(HEXAGON.timing, [[first], [second]])
    assert before == [first] and after[-1] == second and after[0] == []


def test_readers_and_writers_wait_where_latencies_are_exposed():
    load, add = VEX.parse("ldw $r0.2 = 0[$r0.3]"), VEX.parse("add $r0.4 = $r0.2, 1")
    move = VEX.parse("mov $r0.2 = 1")
    timing = VEX.timing
    assert timing.distance(load, "$r0.2", add) == timing.distance(load, "$r0.2", move) == 3
    assert timing.horizon >= 2 and HEXAGON.timing.horizon == 0


def test_a_held_unit_is_free_again_after_its_cycles():
    table, divide = ReservationTable([1, 4]), ((0, 1), (1, 1))
    table.book(divide, 0, table=((0, 1, 1), (0, 2, 1)))
    assert table.first_fit((), 0, ((0, 1, 1),)) == 2
    assert [table.lacking(divide, cycle) for cycle in range(4)] == [0, 0, 0, None]
    assert table.first_fit(divide, 0) == 3 and table.first_fit(((1, 1),), 0) == 0
    table.book(divide, 0, -1)
    assert table.first_fit(divide, 0) == 0


def test_passes_and_simulator_ask_only_the_timing_model():
    package = Path(vliwsched.__file__).parent
    asks = re.compile(r"(?:machine|dialect)\.(?:latency|overwrite_lag|store_lags|hold|demand)\(")
    files = [f for name in ("analysis", "passes", "sim") for f in (package / name).rglob("*.py")]
    assert len(files) > 40
    assert [file.name for file in files if asks.search(file.read_text())] == []
