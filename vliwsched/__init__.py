"""An instruction scheduler for VLIW processors. `__all__` is the whole public API."""

# Nothing is loaded here, not even `typing`: the command cannot catch a Ctrl-C until it runs.
import sys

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


class _Compiled:
    """Finds the modules that mypyc has compiled, none of which is in `cli` or `support`."""

    def find_spec(self, name: str, *_: object, **__: object) -> "Any":
        parts = name.split(".")
        if parts[0] != __name__ or len(parts) < 3 or parts[1] in ("cli", "support"):
            return None
        from vliwsched.support.native import spec_of

        return spec_of(name)


sys.meta_path.insert(0, _Compiled())


def __getattr__(name: str) -> "Any":
    """Import each part on first use, so that a command loads only what it needs."""
    import importlib

    if name not in __all__:
        raise AttributeError(f"module 'vliwsched' has no attribute '{name}'")
    return getattr(importlib.import_module(f"vliwsched.{_HOMES.get(name, 'jobs.api')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
