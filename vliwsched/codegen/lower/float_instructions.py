"""Lower the instructions and intrinsics of floating point, lane by lane."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial, reduce

from vliwsched.codegen.ir import Instruction, Type, UnsupportedError
from vliwsched.codegen.lower import calls, memory
from vliwsched.codegen.lower.context import Context, Lanes
from vliwsched.codegen.lower.floats import Floats
from vliwsched.codegen.lower.integers import Words, constant_of, word_count
from vliwsched.program.operation import AliasInfo
from vliwsched.semantics.floats import DOUBLE, EXTENDED, SINGLE
from vliwsched.semantics.linear import signed

FLOAT_OPCODES = frozenset({
    "fadd", "fsub", "fmul", "fdiv", "frem", "fneg", "fcmp", "fpext", "fptrunc", "sitofp", "uitofp",
    "fptosi", "fptoui",
})  # fmt: skip
_LIBRARY = frozenset({
    "floor", "ceil", "trunc", "rint", "nearbyint", "round", "roundeven", "lround", "llround",
    "lrint", "llrint", "fma", "frem", "ldexp", "sin", "cos", "tan", "asin", "acos", "atan", "atan2",
    "sinh", "cosh", "tanh", "exp", "exp2", "exp10", "log", "log2", "log10", "pow", "frexp", "modf",
    "sincos",
})  # fmt: skip
"""The intrinsics that become calls of the function of that name in `math.h`."""
_THROUGH_POINTERS = {"frexp": 1, "modf": 1, "sincos": 0}
"""For those with two results, how many the function returns. It stores the others."""


def lower_float(cx: Context, name: str, instruction: Instruction) -> Lanes | None:
    """Lower an opcode or an intrinsic; return None for one that is not known."""
    values = instruction.operands[:-1] if instruction.opcode == "call" else instruction.operands
    source, result = values[0].type.scalar, instruction.type.scalar
    floats = Floats(cx, source if source.kind == "float" else result)
    operands = [cx.lanes(value) for value in values]
    if name.startswith("vector.reduce.f"):
        step = _REDUCTIONS[name.rpartition(".")[2]]
        return [reduce(partial(_SAME_TYPE[step], floats), (x for each in operands for x in each))]
    lanes = [[each[n % len(each)] for each in operands] for n in range(len(operands[0]))]
    if name in _LIBRARY:
        results = [_library(floats, name, instruction, lane) for lane in lanes]
        return [lane for member in zip(*results, strict=True) for lane in member]
    operation = _operation(floats, name, instruction.predicate, source, result)
    return operation and [operation(*lane) for lane in lanes]


def _operation(
    floats: Floats, name: str, predicate: str, source: Type, result: Type
) -> Callable[..., Words] | None:
    if name == "fcmp":
        return lambda a, b: [floats.compare(predicate, a, b)]
    if name in ("fpext", "fptrunc"):
        return partial(Floats(floats.cx, result).convert, source=floats)
    if name in ("sitofp", "uitofp"):
        return partial(floats.from_integer, source=source, signed=name[0] == "s")
    if name in ("fptosi", "fptoui"):
        return partial(floats.to_integer, result=result, signed=name[4] == "s")
    if name in ("fptosi.sat", "fptoui.sat"):
        return partial(_saturated, floats, result, name[4] == "s")
    return partial(_SAME_TYPE[name], floats) if name in _SAME_TYPE else None


def _library(floats: Floats, name: str, instruction: Instruction, lane: Lanes) -> Lanes:
    """Call the C library, and return each member of the result."""
    cx, type_ = floats.cx, instruction.type
    suffix = {cx.module.abi.long_double: "l", DOUBLE: "", SINGLE: "f"}.get(floats.format)
    if suffix is None:
        raise UnsupportedError(f"{name} of a {floats.format.name}", "use float or double")
    results = [each.scalar for each in (type_.members if type_.kind == "struct" else [type_])]
    returned, count = _THROUGH_POINTERS.get(name, 1), word_count(results[0].bits)
    if results[0].kind == "int":  # a `long` need not be as wide as the intrinsic's result
        name, count = "ll" + name.lstrip("l"), 2
    places = [(each, cx.graph.new_slot(each.size, 4)) for each in results[returned:]]
    arguments = lane + [[place] for _, place in places]
    name = {"frem": "fmod"}.get(name, name) + suffix
    words = calls.call_routine(cx, name, arguments, count * returned)
    stored = [memory.load(cx, each, place, 4, AliasInfo())[0] for each, place in places]
    return [cx.ints.truncate(words, results[0].bits)] * returned + stored


def _saturated(floats: Floats, result: Type, is_signed: bool, a: Words) -> Words:
    ints, format, count = floats.ints, floats.format, word_count(result.bits)
    top = 1 << result.bits - is_signed
    bound = floats.constant(format.nearest(top))
    low = floats.compare("ole", a, floats.negate(bound) if is_signed else floats.constant(0))
    whole = floats.to_integer(a, result, is_signed)
    whole = ints.select(low, ints.constant(top * is_signed, count), whole)
    whole = ints.select(floats.compare("oge", a, bound), ints.constant(top - 1, count), whole)
    return ints.select(floats.is_nan(a), ints.constant(0, count), whole)


def _extreme(predicate: str, keeps_nan: bool, floats: Floats, a: Words, b: Words) -> Words:
    """Choose the smaller or the larger. Of the two zeros, the negative one is smaller."""
    ints = floats.ints
    tie = ints.bitwise("or" if predicate == "olt" else "and", a, b)
    chosen = ints.select(floats.compare(predicate, a, b), a, b)
    chosen = ints.select(floats.compare("oeq", a, b), tie, chosen)
    return ints.select(floats.is_nan(a if keeps_nan else b), a, chosen)


def _classify(floats: Floats, a: Words, mask: Words) -> Words:
    """The mask's bits are the two NaNs, then the other classes in the order of their numbers."""
    build, format, wanted = floats.build, floats.format, constant_of(mask) or 0
    normal = format.nearest(1, 1 << format.bias - 1)
    starts = [0, 1, normal, format.infinity, format.infinity + 1, format.nan]
    answers = []
    for bits in (6, 7, 8, 9, 0, 1), (5, 4, 3, 2, 0, 1):
        answer = build.const(wanted >> bits[0] & 1)
        for start, bit in zip(starts[1:], bits[1:], strict=True):
            answer = build(
                "select", floats.magnitude_is("geu", a, start), wanted >> bit & 1, answer
            )
        answers.append(answer)
    return [build("select", floats.is_negative(a), answers[1], answers[0])]


def _power(floats: Floats, a: Words, exponent: Words) -> Words:
    """A constant power is a chain of squares; LLVM leaves the order of the products open."""
    if (number := constant_of(exponent)) is None:
        suffix = {SINGLE: "sf", DOUBLE: "df", EXTENDED: "xf"}.get(floats.format, "tf")
        return calls.call_routine(floats.cx, f"__powi{suffix}2", [a, exponent], len(a))
    one, product, left = floats.constant(floats.format.nearest(1)), None, abs(signed(number))
    while left:
        if left & 1:
            product = floats.arithmetic("mul", product, a) if product else a
        if left := left >> 1:
            a = floats.arithmetic("mul", a, a)
    return floats.arithmetic("div", one, product or one) if signed(number) < 0 else product or one


def _arithmetic(op: str, floats: Floats, *operands: Words) -> Words:
    return floats.arithmetic(op, *operands)


_SAME_TYPE: dict[str, Callable[..., Words]] = {
    **{f"f{op}": partial(_arithmetic, op) for op in ("add", "sub", "mul", "div")},
    "sqrt": partial(_arithmetic, "sqrt"),
    "fneg": Floats.negate,
    "fabs": Floats.absolute,
    "copysign": Floats.copy_sign,
    "powi": _power,
    "is.fpclass": _classify,
    **dict.fromkeys(("canonicalize", "arithmetic.fence"), lambda floats, a: a),
    **dict.fromkeys(("minnum", "minimumnum"), partial(_extreme, "olt", False)),
    **dict.fromkeys(("maxnum", "maximumnum"), partial(_extreme, "ogt", False)),
    "minimum": partial(_extreme, "olt", True),
    "maximum": partial(_extreme, "ogt", True),
}
_REDUCTIONS = {"fadd": "fadd", "fmul": "fmul", "fmin": "minnum", "fmax": "maxnum"}
_REDUCTIONS |= {"fminimum": "minimum", "fmaximum": "maximum"}
