"""Keep Python's cycle collector out of the way of a job."""

from __future__ import annotations

import contextlib
import gc
from collections.abc import Iterator

OBJECTS_BETWEEN_COLLECTIONS = 3_000_000
"""Chosen so that a file of 50,000 instructions is scheduled without a collection."""


@contextlib.contextmanager
def rare_collections(last: bool = False) -> Iterator[None]:
    """A job makes many small objects that live long, and few cycles. At the default thresholds
    the collector walks them again and again. What the ``last`` job of a process leaves, it need not
    walk at all."""
    thresholds = gc.get_threshold()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS, 50, 100)
    try:
        yield
    finally:
        if last:
            gc.freeze()
        gc.set_threshold(*thresholds)
