"""Time a method in CPU seconds, so that a busy machine does not favour anyone."""

import threading
import time
from typing import NamedTuple


class Outcome(NamedTuple):
    """A method's best value (None without a schedule), whether it is final, and its CPU time."""

    value: int | None
    proven: bool
    seconds: float


def timed(call, cap=None, stop=None):
    """Return the result of `call` and its CPU time; once that passes `cap`, `stop` is called."""
    done = threading.Event()

    def watch():
        while not done.wait(0.05):
            if time.process_time() - began > cap:
                stop()

    began = time.process_time()
    if cap is not None:
        threading.Thread(target=watch, daemon=True).start()
        began = time.process_time()
    try:
        return call(), time.process_time() - began
    finally:
        done.set()
