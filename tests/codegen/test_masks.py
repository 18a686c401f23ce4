"""Live ranges are stored without their low zero bits."""

import random
import tracemalloc

from vliwsched.codegen.backend.masks import Masks


def test_masks_agree_with_plain_integers():
    rng, masks, plain = random.Random(1), Masks(), {}
    for _ in range(300):
        register, other = rng.sample(range(8), 2)
        if other in plain and rng.random() < 0.3:
            masks.merge(register, other)
            added = plain.pop(other)
        else:
            bits, start = rng.getrandbits(20), rng.randrange(200)
            masks.add(register, bits, start)
            added = bits << start
        plain[register] = plain.get(register, 0) | added
        assert {each: masks[each] for each in masks} == plain


def test_a_short_range_late_in_a_function_takes_little_memory():
    tracemalloc.start()
    masks = Masks()
    for register in range(100):
        masks.add(register, 0b110, 1_000_000)
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert held < 100_000 and masks[7] == 0b110 << 1_000_000
