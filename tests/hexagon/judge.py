"""llvm-mc as the judge of many packets at once, and random instructions to show it."""

import re
import subprocess
import tempfile
from functools import cache
from pathlib import Path

from vliwsched.isa.hexagon.forms import all_forms
from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import load_machine
from vliwsched.support.errors import InputError

TOOLS = ("llvm-mc-22", "llvm-nm-22")
ASSEMBLE = ["llvm-mc-22", "--triple=hexagon", "-filetype=obj"]
FEATURES = "-mattr=+audio,+cabac,+hvx-ieee-fp,+hvx-qfloat,+zreg"
_OPERAND = re.compile(r"\.?[RL]|[DPXYQMCK]|#(?:[su]\d+(?::[\d@])?x?|[eg]|n1)")
_CONTROL = ["usr", "ugp", "gp", "cs0", "p3:0", "sa0", "lc1", "c1", "c4", "c8", "c13"]


@cache
def hexagon(core=68):
    return dialect_for(load_machine(f"hexagon-v{core}"))


def assembler(core):
    return [*ASSEMBLE, FEATURES, f"-mcpu=hexagonv{core}", f"-mhvx=v{core}"]


def scalar_forms(core=68):
    return [form for form in all_forms() if core in form.cores]


def assembler_words(packets, core=68):
    """Return the words of each packet, or None where it is refused. `L` labels the packet."""
    refused = set()
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "a.s"), Path(folder, "a.o")
        while True:
            lines, owners = [], []
            for i, packet in enumerate(packets):
                text = "" if i in refused else re.sub(r"\bL\b", f"at{i}", packet)
                own = [f"at{i}:", *text.replace(";", "\n").replace("}", "\n}").split("\n")]
                lines += own
                owners += [i] * len(own)
            source.write_text("\n".join(lines) + f"\nat{len(packets)}:\n")
            done = subprocess.run(
                [*assembler(core), source, "-o", target], capture_output=True, text=True
            )
            if done.returncode == 0:
                break
            found = {owners[int(n) - 1] for n in re.findall(r"a\.s:(\d+):\d+: error", done.stderr)}
            assert found - refused, done.stderr[-2000:]
            refused |= found
        listing = subprocess.run(["llvm-nm-22", target], capture_output=True, text=True).stdout
    at = {int(n): int(a, 16) for a, n in re.findall(r"^(\w+) t at(\d+)$", listing, re.MULTILINE)}
    return [None if i in refused else (at[i + 1] - at[i]) // 4 for i in range(len(packets))]


def our_words(packet, core=68):
    """Return the words that we expect of a packet, or why we refuse it."""
    dialect = hexagon(core)
    setup = "".join(f"loop{n}(L,#2)\n" for n in "01" if f"endloop{n}" in packet)
    try:
        block = dialect.read(f"{setup}L:\n{packet}\n", "a.s").functions[0].blocks[-1]
    except InputError as error:
        return error.cause
    return block.frozen or dialect.broken_rule(block.ops) or dialect.rules.size(block.ops).words


def instance(form, rng, registers=range(32), predicates=range(4), immediate=None):
    """Spell a form with random operands. ``immediate(field)`` may choose the immediates."""
    fields, tied = iter(form.fields), {}
    new_at = rng.choice([0, 1]) if re.search(r"gtu?\(R,R\)", form.row) else 0

    def operand(found):
        field = next(fields)
        letter, space = field.letter, " " * found[0].startswith(".")
        if letter == "#":
            return (immediate or (lambda field: random_immediate(field, rng)))(field)
        if letter == "L":
            return space + "L"
        if letter in "MC":
            return rng.choice(["m0", "m1"] + _CONTROL * (letter == "C"))
        if letter == "K":
            return rng.choice(["c1:0", "lc1:sa1", "m1:0", "c11:10", "cs1:0"])
        if letter == "P" and form.kind == "loop":
            return "p3"
        n = rng.choice(predicates if letter in "PQ" else registers)
        name = f"p{n}" if letter in "PQ" else f"r{n | 1}:{n & ~1}" if letter in "DY" else f"r{n}"
        if form.kind == "compare_jump" and field is form.fields[new_at]:
            name += ".new"
        return space + (tied.setdefault(letter, name) if letter in "XYQ" else name)

    text = _OPERAND.sub(operand, form.row.removeprefix("?")).replace("const", "CONST")
    if ":raw" in text and "alloc" in text:
        text = re.sub(r"\(r\d+", "(r30" if "dealloc" in text else "(r29", text)
        text = re.sub(r"^r\d+:\d+", "r31:30", text)
    if form.kind == "add_pc":
        text = re.sub(r"#.*", "##far@PCREL)", text)
    if form.row.startswith("?"):
        hinted = bool(re.search(r":n?t", text))
        new = rng.random() < 0.5
        if form.kind == "return" or "call" in text or ("jump" in text and not hinted):
            new = hinted
        text = f"if ({rng.choice(['', '!'])}p{rng.choice(predicates)}{'.new' * new}) {text}"
    return text


def random_immediate(field, rng):
    if field.extension in ("always", "gp"):
        return "##far" if field.extension == "always" else "#near"
    if field.extension == "if needed" and rng.random() < 0.25:
        return rng.choice(["##far", "##100000", "##8", f"#{field.high + field.step}", "##-1"])
    choices = [0, 1, -1, 2, 3, 7, 15, 31, 32, 63, 64, 255, -32, -64, -65, rng.randrange(-99, 99)]
    return f"#{min(field.high, max(field.low, rng.choice(choices) * field.step))}"


_COMMON = re.compile(
    r"R=[R#]|R=add\(R,[R#]\)|R=and\(R,#\)|R=[sz]xt.\(R\)|D=combine\([R#],[R#]\)|D=[D#]"
    r"|P=(cmp\.(eq|gt|gtu)|tstbit)\(R,[R#]\)|.*mem(u?[bh]|[wd])\(R(\+#)?\)(=[RD#])?|jump.*L"
)


@cache
def _pools():
    forms = scalar_forms()
    kinds = sorted({form.kind for form in forms})
    common = [form for form in forms if _COMMON.fullmatch(form.shape)]
    plain = [form for form in common if form.row[0] != "?" and form.kind != "memop"]
    return common, plain, [[form for form in forms if form.kind == kind] for kind in kinds]


def random_packet(rng):
    """Return a packet that leans towards duplexes, compounds and `.new` operands."""
    common, plain, by_kind = _pools()
    registers = rng.choice([range(8), [*range(8), *range(16, 24)], [*range(10), 29, 29, 31]])
    lines = []
    for _ in range(rng.choice([2, 2, 3, 3, 3, 4, 4])):
        form = rng.choice(rng.choice([common, plain, plain, rng.choice(by_kind)]))
        text = instance(form, rng, registers, rng.choice([[0], [0, 1], range(4)]))
        if text.startswith("jumpr") and rng.random() < 0.7:
            text = "jumpr r31"
        if form.kind == "store" and form.shape.endswith("=R") and rng.random() < 0.3:
            text += ".new"
        lines.append(text)
        for name in re.findall(r"(\w+)\.new", text):
            if rng.random() < 0.9:
                lines.insert(rng.randrange(len(lines) + 1), _producer(name, rng, registers))
    options = [""] * 8 + [":mem_noshuf", ":endloop0", ":endloop1", ":endloop0:endloop1"]
    return "{ " + "; ".join(lines[:6]) + " }" + rng.choice(options)


def _producer(name, rng, registers):
    _, plain, by_kind = _pools()
    while True:
        form = rng.choice(rng.choice([plain, plain, rng.choice(by_kind)]))
        text = instance(form, rng, registers, [0, 1])
        found = re.search(rf"\b{name[0]}\d+(?=[-+&|^]?=|\+\+)", text)
        if found:
            return re.sub(rf"\b{found[0]}\b(?!:\d)", name, text)
