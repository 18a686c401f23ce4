"""An instruction scheduler for VLIW processors. `__all__` is the whole public API."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from vliwsched.support.errors import InputError

if TYPE_CHECKING:
    from vliwsched.jobs.api import Execution, Scheduled, run, schedule, schedule_text, verify
    from vliwsched.jobs.explore import explore
    from vliwsched.problems import solve

__version__ = "0.1.0"
__all__ = [
    "Execution",
    "InputError",
    "Scheduled",
    "explore",
    "run",
    "schedule",
    "schedule_text",
    "solve",
    "verify",
]

_HOMES = {"solve": "problems", "explore": "jobs.explore"}


def __getattr__(name: str) -> Any:
    """Import each part on first use, so that a command loads only what it needs."""
    if name not in __all__:
        raise AttributeError(f"module 'vliwsched' has no attribute '{name}'")
    return getattr(importlib.import_module(f"vliwsched.{_HOMES.get(name, 'jobs.api')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
