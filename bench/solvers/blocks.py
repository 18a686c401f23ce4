"""The problems of real VEX blocks, and of unrolled kernels of any size."""

from itertools import count, islice

from bench.corpus import listed_cases
from vliwsched.jobs.schedule import Options, schedule_loaded
from vliwsched.jobs.sources import choose_dialect, from_text, load, open_source


def problems_of(source, target):
    """Return each block's problem, with the edge timing that -O1 leaves it."""
    loaded = load(source, choose_dialect(source, target), 1)
    results = schedule_loaded(loaded, Options(level=1, effort="quick"), details=True)
    return [o.problem for f in results.functions for o in f.improved.outcomes.values()]


def real_blocks(folder, listing):
    """Return the blocks of the files that `listing` names, each for its own machine."""
    cases = listed_cases(folder, listing)
    return [p for case in cases for p in problems_of(open_source(case.path), case.machine)]


def _registers(turn, each):
    """Return a turn's temporaries: the next few of 40 registers, used round and round."""
    return [f"$r0.{20 + (turn * each + k) % 40}" for k in range(each)]


def dot_product(turn):
    x, y, p = _registers(turn, 3)
    total = f"$r0.{10 + turn % 2}"
    yield f"ldh {x} = {2 * turn}[$r0.3]"
    yield f"ldh {y} = {2 * turn}[$r0.4]"
    yield f"mpyll {p} = {x}, {y}"
    yield f"add {total} = {total}, {p}"


def biquad(turn):
    x, *terms = _registers(turn, 5)
    new, old = f"$r0.{10 + turn % 2}", f"$r0.{11 - turn % 2}"
    yield f"ldh {x} = {4 * turn}[$r0.3]"
    for k, (term, value) in enumerate(zip(terms, (x, new, old, x), strict=True)):
        yield f"mpyll {term} = {value}, $r0.{5 + k}"
    yield f"add {terms[0]} = {terms[0]}, {terms[1]}"
    yield f"add {terms[2]} = {terms[2]}, {terms[3]}"
    yield f"sub {x} = {terms[0]}, {terms[2]}"
    yield f"shr {new} = {x}, 14"
    yield f"sth {4 * turn + 2}[$r0.3] = {new}"


def butterfly(turn):
    ar, ai, br, bi, p, q, r, s = _registers(turn, 8)
    for k, register in enumerate((ar, ai, br, bi)):
        yield f"ldh {register} = {8 * turn + 2 * k}[$r0.3]"
    for product, value, twiddle in ((p, br, 5), (q, bi, 6), (r, br, 6), (s, bi, 5)):
        yield f"mpyll {product} = {value}, $r0.{twiddle}"
    for a, b, t, u, opcode in ((ar, br, p, q, "sub"), (ai, bi, r, s, "add")):
        yield f"{opcode} {t} = {t}, {u}"
        yield f"shr {t} = {t}, 15"
        yield f"sub {b} = {a}, {t}"
        yield f"add {a} = {a}, {t}"
    for k, register in enumerate((ar, ai, br, bi)):
        yield f"sth {8 * turn + 2 * k}[$r0.3] = {register}"


def chacha(turn):
    """A quarter round: four columns, then four diagonals."""
    lane, skew = turn % 4, turn // 4 % 2
    a, b, c, d = (f"$r0.{3 + 4 * row + (lane + skew * row) % 4}" for row in range(4))
    spare = _registers(turn, 4)
    steps = ((a, b, d, 16), (c, d, b, 12), (a, b, d, 8), (c, d, b, 7))
    for t, (x, y, z, bits) in zip(spare, steps, strict=True):
        yield f"add {x} = {x}, {y}"
        yield f"xor {z} = {z}, {x}"
        yield f"shru {t} = {z}, {32 - bits}"
        yield f"shl {z} = {z}, {bits}"
        yield f"or {z} = {z}, {t}"


KERNELS = {kernel.__name__: kernel for kernel in (dot_product, biquad, butterfly, chacha)}


def unrolled_text(kernel, size):
    """Return a VEX function of one block: `size` operations, the last of them its return."""
    body = islice((line for turn in count() for line in KERNELS[kernel](turn)), size - 1)
    lines = [*body, "return $r0.1 = $r0.1, 0, $l0.0"]
    return ".section .text\n.proc\nrun::\n" + "".join(f"\tc0 {x}\n;;\n" for x in lines) + ".endp\n"


def unrolled(kernel, size, target="vex-4"):
    (problem,) = problems_of(from_text(unrolled_text(kernel, size), f"{kernel}.s"), target)
    return problem
