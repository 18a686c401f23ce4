"""Count the processor time of each part of a job, for `bench.speed`."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from time import process_time
from typing import Any

from vliwsched.jobs import engine, schedule
from vliwsched.passes import pipeline


def watch(seconds: dict[str, float]) -> None:
    """Add to ``seconds``, from now on, what reading, each pass, checking and writing take."""

    def add(name: str, spent: float) -> None:
        seconds[name] = seconds.get(name, 0) + spent

    def timed(name: str, function: Callable[..., Any], *args: Any, **options: Any) -> Any:
        began = process_time()
        result = function(*args, **options)
        add(name, process_time() - began)
        return result

    pipeline.perf_counter = process_time
    engine.run_passes = lambda function, context, _: pipeline.run_passes(
        function, context, lambda name, _, spent: add(name, spent)
    )
    engine.check_function = partial(timed, "check", engine.check_function)
    schedule.load = partial(timed, "read", schedule.load)
    schedule.checked_text = partial(timed, "write, read back", schedule.checked_text)
