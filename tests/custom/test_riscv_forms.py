"""Every form of rv32im-dual, against what llvm-mc makes of it."""

import itertools
import re
import subprocess
from functools import cache

import pytest

from tests.tools import need
from vliwsched.isa.custom.description import read_description
from vliwsched.isa.custom.forms import Matcher
from vliwsched.machine.load import load_machine

OPERANDS = {
    "rd": "t2", "rs1": "a1", "rs2": "a2", "imm": "8", "imm12": "-8", "offset": "4", "none": "0",
    "symbol": "data+4", "csr": "mscratch", "pred": "rw", "succ": "w", "label": "there",
}  # fmt: skip
WITH_RELOCATION = {
    "add rd, rs1, rs2, imm": "add t2, a1, tp, %tprel_add(data)",
    "li|lla rd, imm": "li t2, 0x12345678",
    "la rd, imm": "la t2, data",
    "lga rd, imm": "lga t2, data",
}


@cache
def matcher():
    isa = read_description(load_machine("rv32im-dual"))
    return isa, Matcher(isa, load_machine("rv32im-dual"))


def instances():
    for form in matcher()[0].forms:
        if form.key in WITH_RELOCATION:
            yield WITH_RELOCATION[form.key]
            continue
        for first, *rest in itertools.product(*form.tokens):
            yield f"{first} " + "".join(OPERANDS.get(word, word) for word in rest)


def expansions(texts):
    """Return the base instructions of each statement."""
    need("llvm-mc-22")
    command = ["llvm-mc-22", "--triple=riscv32", "-mattr=+m,+zihintpause", "-M", "no-aliases"]
    source = "".join(f"mark{n}: {text}\n" for n, text in enumerate(texts))
    done = subprocess.run(command, input=source, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    parts = re.split(r"mark\d+:", done.stdout)[1:]
    return [re.findall(r"(?m)^\t(\w.*)", part) for part in parts]


def effect(ops):
    """What a sequence reads first, writes, and does to memory."""
    reads, writes, accesses = set(), set(), []
    for op in ops:
        reads |= set(op.reads) - writes
        writes |= set(op.writes)
        accesses += [op.access[1:]] if op.access else []
    return reads, writes, accesses


def test_each_form_does_what_its_expansion_does():
    texts = [text.strip() for text in instances()]
    assert len(texts) > 150
    for text, lines in zip(texts, expansions(texts), strict=True):
        op, parts = matcher()[1].parse(text), [matcher()[1].parse(line) for line in lines]
        assert op and all(parts), (text, lines)
        if op.detail.form.barrier:
            continue
        assert op.words == len(parts), text
        ours, theirs = effect([op]), effect(parts)
        if op.opcode in ("lga", "la.tls.ie"):  # the global offset table is constant
            theirs = *theirs[:2], []
        assert ours == theirs, (text, lines)
        if op.words == 1:
            assert op.branch == parts[-1].branch, text


@pytest.mark.parametrize(
    ("text", "kind", "writes"),
    [
        ("jal x0, there", "jump", ()),
        ("jal x1, there", "call", ("x1",)),
        ("call t0, __riscv_save_2", "call", ("x5", "x2", "x6")),
        ("call t1", "call", ("x1",)),
        ("jalr x0, ra, 0", "return", ()),
        ("jalr zero, (x1)", "return", ()),
        ("jalr x0, 0(t0)", "indirect", ()),
        ("jalr ra, t0", "call", ("x1",)),
    ],
)
def test_the_link_register_tells_the_kind_of_branch(text, kind, writes):
    op = matcher()[1].parse(text)
    assert (op.branch.kind, op.writes, op.detail.positional) == (kind, writes, False)


@pytest.mark.parametrize("text", ["jalr x0, 4(ra)", "jr 8(t0)", "jalr ra, t0, 12"])
def test_a_jump_with_an_offset_counts_on_the_layout(text):
    assert matcher()[1].parse(text).detail.positional


@pytest.mark.parametrize("text", ["lw a0, OFFSET(BASE)", "lw a0, (BASE)", "lw a0, 16", "lw a0, a1"])
def test_a_symbol_is_never_a_register_in_disguise(text):
    assert matcher()[1].parse(text) is None
