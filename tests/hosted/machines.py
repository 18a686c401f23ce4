"""Machines that declare floating point, each in another kind of register."""

from pathlib import Path

QUARTET = str(Path(__file__).parents[2] / "examples" / "quartet.toml")
MIPS = str(Path(QUARTET).with_name("mips32.toml"))
_FPU = {"units": {"FPU": 1}, "classes": {"float": {"unit": "FPU", "latency": 3}}}


def _forms(single, double, word, test, moves=()):
    """Each kind of operand is its result and its two sources."""
    forms = dict(moves)
    for n, (d, a, b) in {32: single, 64: double}.items():
        for name in "add", "sub", "mul", "div":
            forms[f"f{name}{n} {d}, {a}, {b}"] = f"float: {d} = f{name}{n}({a}, {b})"
        for name in "eq", "lt", "le":
            forms[f"f{name}{n} {test}, {a}, {b}"] = f"float: {test} = f{name}{n}({a}, {b})"
        forms[f"fsqrt{n} {d}, {a}"] = f"float: {d} = fsqrt{n}({a})"
        for sign in "iu":
            forms[f"{sign}tof{n} {d}, {word[1]}"] = f"float: {d} = {sign}tof{n}({word[1]})"
            forms[f"fto{sign}{n} {word[0]}, {a}"] = f"float: {word[0]} = fto{sign}{n}({a})"
    for name, d, a in ("f32to64", double[0], single[1]), ("f64to32", single[0], double[1]):
        forms[f"{name} {d}, {a}"] = f"float: {d} = {name}({a})"
    return forms


def _riscv(syntax, double, moves):
    files = {"fd": {"writes": "f"}, "fa": {"reads": "f"}, "fb": {"reads": "f"}}
    return {
        "extends": "rv32im-dual",
        **_FPU,
        "syntax": {**syntax, "operands": files | syntax.get("operands", {})},
        "convention": {"scratch": ["t0..t6", "f0..f15"]},
        "instructions": _forms(("fd", "fa", "fb"), double, ("rd", "rs1"), "rd", moves),
    }


_MOVES = {"fmv.w.x fd, rs1": "alu: fd = rs1", "fmv.x.w rd, fa": "alu: rd = fa"}
MACHINES = {
    "pairs": {
        "extends": QUARTET,
        **_FPU,
        "syntax": {"operands": {"db": {"reads": "d"}}},
        "instructions": _forms(("rd", "ra", "rb"), ("dd", "da", "db"), ("rd", "ra"), "pd"),
    },
    "halves": _riscv(
        {
            "registers": {"f": "f0..f15", "d": "d0..d7"},
            "overlaps": {"d0..d7": "f0..f15"},
            "operands": {"dd": {"writes": "d"}, "da": {"reads": "d"}, "db": {"reads": "d"}},
        },
        ("dd", "da", "db"),
        _MOVES,
    ),
    "wide": _riscv(
        {"registers": {"f": "f0..f15"}, "bits": {"f": 64}},
        ("fd", "fa", "fb"),
        {
            **_MOVES,
            "fld fd, offset(rs1)": "load: fd = mem64[rs1 + offset]",
            "fsd fa, offset(rs1)": "store: mem64[rs1 + offset] = fa",
        },
    ),
    "vex": {
        "extends": "vex-4",
        **_FPU,
        "opcodes": {
            name: {"class": "float"}
            for name in ("addf", "subf", "mpyf", "convif", "convfi", "cmpeqf", "cmpgef", "cmpgtf")
        },
    },
}
