"""Fill in the templates of `floats.ll` for the routines that a module may need.

A routine is named after its template and its types: ``add.double``, ``to.float.i64``. It takes and
gives numbers in `storage`, where the leading bit of a significand is never stored.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from string import Template

from vliwsched.codegen.ir import Instruction, Module, Type
from vliwsched.codegen.runtime.integers import division_width
from vliwsched.semantics.floats import FORMATS, Format

_DEFINITION = re.compile(r"^define .*? @\.(\w+)\.([$\w.]+)\(.*?^\}\n", re.MULTILINE | re.DOTALL)
_ARITHMETIC = {"fadd": ["add"], "fsub": ["add"], "fmul": ["mul"], "fdiv": ["div"]}
_ARITHMETIC |= {"sqrt": ["sqrt"], "powi": ["mul", "div"]}
"""The templates behind an instruction, or a word of an intrinsic's name."""


def storage(format: Format) -> Format:
    """Return the format in which the routines hold numbers."""
    return format._replace(explicit=False)


def conversion(source: Type, result: Type) -> str:
    """Name the routine that converts between two scalar types."""
    if source.kind == "int":
        return f"from.{result.format}.i{division_width(source.bits)}"
    if result.kind == "int":
        return f"to.{source.format}.i{division_width(result.bits)}"
    return f"convert.{source.format}.{result.format}"


def float_routines(module: Module) -> str:
    """Return the IR of all that the module's instructions may call; nothing if they need none."""
    instructions = (i for function in module.functions.values() for i in function.instructions())
    names = sorted({name for instruction in instructions for name in _needs(instruction)})
    return _instantiate(names, module.abi.negative_nan) if names else ""


def _needs(instruction: Instruction) -> Iterator[str]:
    result = instruction.type.scalar
    words = instruction.callee.split(".") if instruction.callee else [instruction.opcode]
    if result.format in FORMATS:
        for word in words:
            yield from (f"{each}.{result.format}" for each in _ARITHMETIC.get(word, ()))
    if {"fpext", "fptrunc", "sitofp", "uitofp", "fptosi", "fptoui"}.intersection(words):
        source = instruction.operands[0].type.scalar
        if all(each.kind == "int" or each.format in FORMATS for each in (source, result)):
            yield conversion(source, result)


def _instantiate(names: Iterable[str], negative_nan: bool) -> str:
    with open(os.path.join(os.path.dirname(__file__), "floats.ll"), encoding="utf-8") as file:
        text = re.sub(";.*", "", file.read())
    templates = {found[1]: found for found in _DEFINITION.finditer(text)}
    made: dict[str, str] = {}
    pending = list(names)
    while pending:
        if (name := pending.pop()) not in made:
            head, *types = name.split(".")
            parameters = templates[head][2].replace("$", "").split(".")
            values = _constants(dict(zip(parameters, types, strict=True)), negative_nan)
            made[name] = Template(templates[head][0]).substitute(values)
            pending += re.findall(r"call .*? @\.([\w.]+)", made[name])
    bodies = "".join(made.values())
    # The routines that are called from outside must outlast the optimiser.
    bodies = re.sub(r"^define internal(?!.*alwaysinline)", "define", bodies, flags=re.MULTILINE)
    return bodies + "".join(re.findall(r"^!.*\n", text, re.MULTILINE))


def _constants(types: dict[str, str], negative_nan: bool) -> dict[str, int | str]:
    """Return what a template's names stand for."""
    values: dict[str, int | str] = dict(types)
    widths = []
    for parameter, name in types.items():
        if name in FORMATS:
            own = _format_constants(storage(FORMATS[name]), negative_nan)
            values |= {key + parameter.removeprefix("f"): value for key, value in own.items()}
            widths.append(int(own["N"]))
        else:
            widths.append(int(name[1:]))
            values[f"LAST_{parameter}"] = widths[-1] - 1
    a, b = widths[0], widths[-1]
    return values | {
        "MAX": f"i{max(a, b)}",
        "WIDEN": "zext" if a < b else "bitcast",
        "NARROW": "trunc" if a > b else "bitcast",
        "GAINED": max(0, b - a),
        "LOST": max(0, a - b),
        "COMMON_BITS": -1 << max(0, a - b),
    }


def _format_constants(format: Format, negative_nan: bool) -> dict[str, int | str]:
    n = -(-format.bits // 32) * 32
    spare = n - 1 - format.fraction
    steps = format.fraction + 2  # the significand, and the bit that decides the rounding
    return {
        "T": f"i{n}",
        "TT": f"i{2 * n}",
        "N": n,
        "LAST": n - 1,
        "SECOND": n - 2,
        "THIRD": n - 3,
        "TOP": 1 << n - 1,
        "F": format.fraction,
        "BIAS": format.bias,
        "EMAX": 2 * format.bias + 1,
        "ELAST": 2 * format.bias,
        "SIGN": format.sign,
        "SIGN_PLACE": format.bits - 1,
        "MAGNITUDE": format.sign - 1,
        "INFINITY": format.infinity,
        "LARGEST": format.infinity - 1,
        "QUIET": format.nan ^ format.infinity,
        "NAN": format.nan | format.sign * negative_nan,
        "SPARE": spare,
        "SPARE_BITS": (1 << spare) - 1,
        "HALF": 1 << spare - 1,
        "STEPS": steps,
        "AFTER_STEPS": n - steps,
    }
