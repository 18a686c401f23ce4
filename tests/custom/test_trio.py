"""The tutorial's machine in each style of bundle, against an interpreter that shares no code."""

import random
import re
from pathlib import Path

import pytest

from vliwsched.jobs import api
from vliwsched.support.errors import InputError

TRIO = (Path(__file__).parents[2] / "examples" / "trio.toml").read_text()
LATENCY = {"ld": 3, "mul": 2}
SLOT = {"ld": 2, "st": 2, "mul": 1, "bnz": 0, "ret": 0}
STYLES = {
    '{ open = "{", close = "}", one_line = true, fill = true }': r"\}",
    '{ open = "{", close = "}" }': r"\}|\n(?![^{}]*\})",
    '{ close = ";;" }': ";;",
    '{ join = "||" }': r"\n(?!\|\|)",
    '{ join = "|", one_line = true, fill = true }': r"\n",
}


def machine(tmp_path, bundle=None, extra="", **replacements):
    text = re.sub("(?m)^bundle = .*", f"bundle = {bundle}", TRIO) if bundle else TRIO
    for key, value in replacements.items():
        text = re.sub(f"(?m)^{key} = .*", value and f"{key} = {value}", text)
    (tmp_path / "core.toml").write_text(text + extra)
    return str(tmp_path / "core.toml")


def interpret(bundles, timed):
    """Run lists of instructions. If timed, a read of a result still in flight fails."""
    registers, memory = {f"r{n}": 4 * (n % 3) for n in range(16)}, {}
    labels = {ops[0][:-1]: at for at, ops in enumerate(bundles) if ops[0].endswith(":")}
    ready, at, cycle = {}, 0, 0

    def value(word):
        assert not timed or ready.get(word, 0) <= cycle, f"{word} is read too early"
        return registers[word] if word in registers else int(word)

    while bundles[at] != ["end:"]:
        ops, at = bundles[at], at + 1
        if ops[0].endswith(":"):
            continue
        writes, stores = {}, {}
        for op in ops:
            name, *words = re.findall(r"[-\w]+", op)
            if name == "bnz" and value(words[0]):
                at = labels[words[1]]
            elif name == "st":
                stores[value(words[1]) + value(words[2])] = value(words[0])
            elif name not in ("nop", "bnz", "ret"):
                a, b = value(words[1]), value(words[2])
                results = {"add": a + b, "xor": a ^ b, "mul": a * b, "ld": memory.get(a + b, a + b)}
                writes[words[0]] = results[name] % 2**32, cycle + LATENCY.get(name, 1)
        for register, (result, lands) in writes.items():
            assert not timed or lands > ready.get(register, 0), f"{register} lands out of order"
            registers[register], ready[register] = result, lands
        memory |= stores
        cycle += 1
    return registers, memory, cycle


def split(text, ends):
    bundles = []
    for part in re.split(r"(?m)^(\w+:)\n", text):
        for bundle in re.split(ends, part):
            if ops := re.findall(r"\w[^;|}\n]*", bundle):
                bundles.append([op.strip() for op in ops])
    return bundles


def random_program(rng):
    lines = ["add r9, r0, 3", "top:"]
    for block in range(3):
        for _ in range(rng.randrange(2, 14)):
            d, a, b = (f"r{rng.randrange(1, 6)}" for _ in range(3))
            place = f"{4 * rng.randrange(3)}[r{rng.randrange(10, 12)}]"
            arithmetic = f"{rng.choice(['add', 'xor', 'mul'])} {d}, {a}, {b}"
            choices = [arithmetic, f"ld {d}, {place}", f"st {a}, {place}", "add r10, r10, 4"]
            lines += rng.choices(choices, [4, 2, 2, 1])
        lines += [f"bnz r1, part{block}", "ld r2, 0[r10]"] * rng.randrange(2) + [f"part{block}:"]
    return [*lines, "add r9, r9, -1", "bnz r9, top", "ret", "end:"]


@pytest.mark.parametrize("style", STYLES)
def test_random_programs_keep_their_meaning(style, tmp_path):
    target = machine(tmp_path, style)
    for seed in range(12):
        lines = random_program(random.Random(seed))
        close = "\n;;\n" if ";;" in style else "\n"
        text = "".join(line + ("\n" if line.endswith(":") else close) for line in lines)
        expected = interpret([[line] for line in lines], timed=False)
        cycles = []
        for level in (0, 1):
            result = api.schedule_text(text, target=target, level=level)
            bundles = split(result.text, STYLES[style])
            *state, count = interpret(bundles, timed=True)
            assert (state, result.warnings) == (list(expected[:2]), [])
            cycles.append(count)
        assert cycles[1] <= cycles[0]
        (tmp_path / "in.s").write_text(text)
        (tmp_path / "out.s").write_text(result.text)
        assert api.verify(tmp_path / "in.s", tmp_path / "out.s", target) == []
        assert api.schedule_text(result.text, target=target, level=0).text == result.text
        for ops in bundles:
            if "fill" in style and not ops[0].endswith(":"):
                assert len(ops) == 3
                assert all(SLOT.get(op.split()[0], slot) == slot for slot, op in enumerate(ops))


def test_a_single_issue_core_needs_no_delimiters(tmp_path):
    target = machine(tmp_path, issue_width="1")
    Path(target).write_text(re.sub("(?m)^bundle = .*", "", Path(target).read_text()))
    text = api.schedule_text("ld r1, 0[r2]\nadd r1, r1, 1\nadd r3, r3, 1\n", target=target).text
    assert text == "\tld r1, 0[r2]\n\tadd r3, r3, 1\n\tnop\n\tadd r1, r1, 1\n"


def test_interlocks_need_no_empty_bundles(tmp_path):
    target = machine(tmp_path, '{ open = "{", close = "}" }', interlocks="true")
    text = api.schedule_text("ld r1, 0[r2]\nadd r1, r1, 1\nadd r3, r3, 1\n", target=target).text
    assert ("nop" in text, text.count("{")) == (False, 2)


def test_an_exchange_stays_in_one_bundle(tmp_path):
    text = "{ add r1, r2, 0 ; add r2, r1, 0 } // swap\nld r3, 0[r4]\n"
    scheduled = api.schedule_text(text, target=machine(tmp_path)).text
    assert "{ add r1, r2, 0 ; add r2, r1, 0 ; " in scheduled
    assert "// swap" in scheduled


def test_a_barrier_stays_in_place_and_its_result_is_awaited(tmp_path):
    target = machine(tmp_path, extra='"in rd" = { class = "load", barrier = true }\n')
    text = "mul r2, r2, r2\nin r1\nadd r3, r1, r2\nld r4, 0[r5]\nend:\n"
    names = split(api.schedule_text(text, target=target).text, r"\n")
    at = {op.split()[0]: cycle for cycle, ops in enumerate(names) for op in ops}
    assert at["mul"] < at["in"] < at["ld"]
    assert at["add"] >= at["in"] + 3


def test_a_function_with_an_open_repetition_stays_whole_without_interlocks(tmp_path):
    text = "f:\nadd r1, r0, 1\nadd r2, r0, 2\n.rept N\nld r3, 0[r4]\n.endr\nnop\nnop\nret\n"
    assert api.schedule_text(text, target=machine(tmp_path)).text == text


def test_data_after_the_code_is_no_code(tmp_path):
    text = "add r1, r0, table\nadd r2, r0, 2\nret\ntable: .word 1, 2\n"
    result = api.schedule_text(text, target=machine(tmp_path))
    assert result.text.endswith(" }\ntable: .word 1, 2\n")
    assert result.report["totals"]["after"] == 1


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("ret\nmull r1, r2, r3\n", 2, "unknown instruction 'mull'; did you mean 'mul'"),
        ("ld r1, r2\n", 1, r"do not fit 'ld rd, imm\[ra\]'"),
        ("add r1, r2, r16\n", 1, "no register 'r16'"),
        ("{ add r1, r2, 1 ; ld r1, 0[r2] }\n", 1, "writes r1 twice"),
        ("{ jmp a ; jmp b }\n", 1, "two branches"),
        ("nop\n{ ret\n", 2, "never ends"),
        ("ret }\n", 1, "closes no bundle"),
        ("{ nop\nx: ret }\n", 2, "bundle of line 1 must end"),
        ("{ ret } :end\n", 1, "after a bundle"),
    ],
)
def test_bad_assembly_is_refused_at_its_line(text, line, cause, tmp_path):
    with pytest.raises(InputError, match=cause) as caught:
        api.schedule_text(text, target=machine(tmp_path))
    assert caught.value.line == line
