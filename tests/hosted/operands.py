"""Hold the simulated floating point to the host's processor, on edge cases and random operands."""

import itertools
import subprocess
from pathlib import Path

from vliwsched.jobs.run import build, execute
from vliwsched.jobs.sources import choose_dialect, open_source
from vliwsched.semantics.floats import DOUBLE, EXTENDED, QUAD, SINGLE
from vliwsched.support.invocation import Invocation

SOURCE = Path(__file__).parent / "operations.c"
TYPES = {
    "float": (SINGLE, 4, "double"),
    "double": (DOUBLE, 8, "float"),
    "long double": (EXTENDED, 16, "double"),
    "__float128": (QUAD, 16, "double"),
}
"""The format, the size and the type to convert to. The last two are those of x86-64."""
REALS = ["sum", "difference", "product", "quotient", "root"]
REALS += ["from_long", "from_unsigned", "from_int"]


def number(format, field, fraction, negative=False):
    leading = (format.explicit and field > 0) << format.fraction
    return format.sign * negative | field << format.fraction + format.explicit | leading | fraction


def edge_cases(format):
    """Every pair of numbers at which a path or a rounding changes."""
    top, ones = 2 * format.bias + 1, (1 << format.fraction) - 1
    fields = 0, 1, format.bias - format.fraction - 1, format.bias, top - 1, top
    numbers = [number(format, e, f) for e in fields for f in (0, 1, ones)]
    numbers += [each | format.sign for each in numbers]
    wholes = [0, 1, -1, 2**63, 2**63 - 1, 2**31, 2**24 + 1, 2**53 + 1, 2**53 + 3, 2**63 + 2**39 + 1]
    pairs = itertools.product(numbers, numbers)
    return [(a, b, whole) for (a, b), whole in zip(pairs, itertools.cycle(wholes))]


def random_cases(format, rng, count):
    """Uniform bits seldom cancel, tie or underflow, so most exponents and fractions are chosen."""
    top, bias, width = 2 * format.bias + 1, format.bias, format.fraction

    def bits(n):
        run = (1 << rng.randint(0, n)) - (1 << rng.randint(0, n))
        sparse = rng.getrandbits(n) >> (cut := rng.randint(0, n)) << cut
        return rng.choice([rng.getrandbits(n), rng.getrandbits(n), run, sparse]) % (1 << n)

    def case():
        near = rng.randint(-width - 3, width + 3)
        first = rng.choice([rng.randint(0, top), bias + rng.randint(-2, 66), rng.randint(0, 2)])
        extremes = bias - first + near, first + bias + near, 3 * bias - first + near // 16
        second = rng.choice([rng.randint(0, top), first + near, first + near // 16, *extremes])
        fraction = bits(width)
        other = rng.choice([bits(width), bits(width), fraction ^ bits(rng.randint(1, width))])
        a = number(format, first, fraction, rng.random() < 0.3)
        b = number(format, second % (top + 1), other, rng.random() < 0.5)
        return a, b, bits(rng.randint(1, 64)) * rng.choice([1, -1])

    return [case() for _ in range(count)]


class Operations:
    """`operations.c` for one type, built natively and for a machine."""

    def __init__(self, name, scratch, target, level):
        self.format, self.size, other = TYPES[name]
        self.native, ir = scratch / "native", scratch / "operations.ll"
        clang = ["clang-22", "-O2", f"-DREAL={name}", f"-DOTHER={other}", SOURCE]
        subprocess.run([*clang, "-lm", "-o", self.native], check=True)
        subprocess.run([*clang, "-S", "-emit-llvm", "-o", ir], check=True)
        source = open_source(ir)
        self.built = build([source], choose_dialect(source, target), level)
        assert self.built.warnings == []
        self.fields = [(each, self.size, self.format) for each in REALS]
        self.fields.append(("converted", 8, TYPES[other][0]))
        self.fields += [(each, 8, None) for each in ("to_long", "to_int", "tests")]

    def faults(self, cases):
        """Describe each result that differs. Any NaN equals any other: its payload is not fixed."""
        stdin = b"".join(
            a.to_bytes(self.size, "little")
            + b.to_bytes(self.size, "little")
            + (whole % 2**64).to_bytes(max(8, self.size), "little")
            for a, b, whole in cases
        )
        wanted = subprocess.run([self.native], input=stdin, capture_output=True, check=True).stdout
        self.run = execute(self.built, Invocation(stdin=stdin, max_cycles=1 << 40))
        got = self.run.output.encode("utf-8", "surrogateescape")
        assert len(got) == len(wanted) == len(cases) * sum(size for _, size, _ in self.fields)
        at, found = 0, []
        for case, (name, size, format) in itertools.product(cases, self.fields):
            x, y = (int.from_bytes(each[at : at + size], "little") for each in (got, wanted))
            at += size
            if x != y and not (format and all(n % format.sign > format.infinity for n in (x, y))):
                found.append(f"{name} of {list(map(hex, case))} is {x:#x}, not {y:#x}")
        return found
