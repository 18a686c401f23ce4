"""A key that a dialect cannot honour is an error at its line."""

import pytest

from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import load_machine
from vliwsched.support.errors import InputError


def load(tmp_path, base, keys):
    path = tmp_path / "m.toml"
    path.write_text(f'extends = "{base}"\n\n{keys}\n')
    return dialect_for(load_machine(path))


@pytest.mark.parametrize(
    ("base", "keys", "cause"),
    [
        *(
            (base, keys, "has no effect")
            for base in ("hexagon-v68", "rv32im-dual")
            for keys in (
                "clusters = 2",
                "branch_last = true",
                "dismissible_loads = true",
                'opcodes.add = { class = "alu" }',
            )
        ),
        ("rv32im-dual", "registers.x = 16", "[syntax.registers]"),
        ("rv32im-dual", "classes.branch.latency = 2", "cost of a branch"),
        ("rv32im-dual", "classes.branch.latency_to.alu = 2", "only branches"),
        ("hexagon-v68", "classes.jump.latency = 2", "cost of a branch"),
        ("hexagon-v68", "classes.store.latency_to.load = 3", "no effect"),
        ("hexagon-v68", "classes.multipy.slots = [3]", "'multiply'"),
        ("hexagon-v68", "classes.endloop.slots = [3]", "mark on its packet"),
        ("hexagon-v68", "registers.general = 64", "1 to 32"),
        ("hexagon-v68", "syllables = 5", "4 words"),
        ("hexagon-v68", "interlocks = false", "interlocks"),
        ("vex-4", "registers.predicate = 4", "unknown key"),
        ("vex-4", 'opcodes.goto = { class = "multiply" }', "delay slots"),
    ],
)
def test_refused(tmp_path, base, keys, cause):
    with pytest.raises(InputError) as caught:
        load(tmp_path, base, keys)
    assert cause in caught.value.cause and "m.toml:3:" in str(caught.value)


@pytest.mark.parametrize("base", ["hexagon-v68", "rv32im-dual"])
def test_a_key_may_say_what_the_dialect_does_anyway(tmp_path, base):
    keys = "clusters = 1\nbranch_last = false\ndismissible_loads = false"
    assert load(tmp_path, base, keys).resources == dialect_for(load_machine(base)).resources


def test_a_branch_may_share_a_class_whose_latency_is_for_others(tmp_path):
    dialect = load(tmp_path, "rv32im-dual", 'instructions."j label".class = "multiply"')
    assert dialect.machine.has_latency("multiply")
