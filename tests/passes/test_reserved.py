"""No pass takes a reserved register, and every value that the input gives one is still given."""

import random
import re
from pathlib import Path

import pytest

from tests.hexagon.random_code import random_program
from tests.loops.random_hexagon import random_loops
from tests.loops.random_loops import random_loop
from tests.regions.helpers import RETURN, vex
from vliwsched import InputError, schedule_text

VEX_NAME, HEXAGON_NAME = r"\$[rb]0\.\d+", r"\b(?:r\d+(?::\d+)?|p[0-3])\b"


def names(text, pattern):
    found = set()
    for name in re.findall(pattern, text):
        high, _, low = name.partition(":")
        found |= {high, f"r{low}"} if low else {high}
    return found


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("make", "target", "pattern"),
    [
        (random_loop, "vex-4", VEX_NAME),
        (random_program, "hexagon-v68", HEXAGON_NAME),
        (lambda seed: random_loops([seed]), "hexagon-v68", HEXAGON_NAME),
    ],
)
def test_the_registers_that_the_passes_would_take_can_be_kept_from_them(
    make, target, pattern, seed
):
    text = make(seed)
    own = names(text, pattern)
    taken = names(schedule_text(text, target, level=3).text, pattern) - own
    some = random.Random(seed).sample(sorted(own - {"$r0.0"}), 3)
    done = schedule_text(text, target, level=3, reserve=sorted({*taken, *some}))
    assert not done.warnings
    assert taken.isdisjoint(names(done.text, pattern))


def test_a_write_that_is_overwritten_stays():
    text = vex(f"mov r20 = 111; mpyll r3 = r3, r3; mov r20 = 222; mov r20 = 3; {RETURN}")
    assert "222" not in schedule_text(text, level=2).text
    kept = schedule_text(text, level=2, reserve=["$r0.20"]).text
    assert kept.index("111") < kept.index("222")


def test_an_exchange_is_parted_through_a_register_that_is_not_reserved(tmp_path):
    machine = tmp_path / "narrow.toml"
    machine.write_text('format = 1\nextends = "vex-4"\nissue_width = 1\n')
    text = vex(f"mov r3 = r4; mov r4 = r3; END; {RETURN}; END").replace("END", ";;")
    (spare,) = names(schedule_text(text, machine, level=0).text, VEX_NAME) - names(text, VEX_NAME)
    assert spare not in schedule_text(text, machine, level=0, reserve=[spare, "$r0.2"]).text
    with pytest.raises(InputError, match="no register is known to be free"):
        schedule_text(text, machine, level=0, reserve="$r0.2-$r0.56")


@pytest.mark.parametrize("level", [0, 3])
def test_compiled_code_leaves_reserved_registers_alone(level):
    source = (Path(__file__).parents[2] / "bench/kernels/conv3x3.ll").read_text()

    def used(reserve):
        text = schedule_text(source, name="a.ll", level=level, reserve=reserve).text
        return names(text.partition("\n")[2], VEX_NAME)

    kept = {*(f"$r0.{n}" for n in range(30, 60)), *(f"$b0.{n}" for n in range(1, 8))}
    assert used([]) & kept and not used(sorted(kept)) & kept
    with pytest.raises(InputError, match=r"\$r0.3 cannot be reserved"):
        used(["$r0.3"])
