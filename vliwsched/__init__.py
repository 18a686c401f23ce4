"""An instruction scheduler for VLIW processors. `__all__` is the whole public API."""

# Nothing is imported here, not even `typing`: the command cannot catch a Ctrl-C until it runs.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from vliwsched.jobs.api import Execution, Scheduled, run, schedule, schedule_text, verify
    from vliwsched.jobs.explore import explore
    from vliwsched.problems import solve
    from vliwsched.support.errors import InputError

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

_HOMES = {"solve": "problems", "explore": "jobs.explore", "InputError": "support.errors"}


def __getattr__(name: str) -> "Any":
    """Import each part on first use, so that a command loads only what it needs."""
    import importlib

    if name not in __all__:
        raise AttributeError(f"module 'vliwsched' has no attribute '{name}'")
    return getattr(importlib.import_module(f"vliwsched.{_HOMES.get(name, 'jobs.api')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
