"""What an instruction set documents about calls."""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING

from vliwsched.support.classes import NamedTuple, dataclass

if TYPE_CHECKING:
    from vliwsched.semantics.effect import Effect


class CallingConvention(NamedTuple):
    """How a machine's functions call each other. Registers are named as in `Op.reads`."""

    arguments: tuple[str, ...]
    results: tuple[str, ...]
    scratch: tuple[str, ...]
    """All that a call may destroy, those of arguments and results too, but for `link`."""
    preserved: tuple[str, ...]
    link: str
    stack: str
    stack_align: int
    stack_arguments: int
    """How many bytes above the stack pointer the first argument in memory lies."""
    aligned_pairs: bool
    """A variadic argument of two words starts at an even word."""
    upper: tuple[str, ...] = ()
    """If any: for each of `arguments`, the register of the high word of an argument of two."""
    result_address: tuple[str, ...] = ()
    """The register that points at a result in memory, unless that is the first argument."""
    helpers: Mapping[str, Effect | str] = MappingProxyType({})
    """The compiler's own routines, each with what it does or with its name in the C library.
    Callers may count on registers that they leave alone."""


@dataclass(frozen=True)
class Abi:
    """A calling convention as documented. The default promises nothing."""

    registers: tuple[str, ...] = ()
    """All that may be allocated."""
    scratch: tuple[str, ...] = ()
    """Dead at calls and returns, unless they carry an argument or a result."""
    arguments: tuple[str, ...] = ()
    results: tuple[str, ...] = ()
    exact_lists: bool = False
    """The registers that a call or a return lists are all that it passes."""
    certain: bool = True
    """If not, only those of `scratch` count that a function here overwrites without saving."""
    special_operations: tuple[str, ...] = ()
    """Each `Op.function` that hands control to code with rules of its own, such as a trap."""
    special_names: str = "(?!)"
    """A pattern for the names of functions with rules of their own."""
