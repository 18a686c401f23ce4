"""``--noalias``: say of each access in a function which of its arguments it goes through.

The fact becomes a comment on the access, so that it moves with it and the output keeps it.
"""

from __future__ import annotations

from vliwsched.analysis.arguments import argument_bases
from vliwsched.asm.lexer import Syntax
from vliwsched.asm.reading import Reading
from vliwsched.isa.dialect import Dialect
from vliwsched.program.abi import Abi
from vliwsched.program.model import Function, Program
from vliwsched.program.operation import NO_ALIAS_INFO, Op
from vliwsched.support.errors import InputError, suggest

_MARK = "vliwsched:"


def part_arguments(program: Program, dialect: Dialect, reading: Reading) -> None:
    """Mark the accesses of the functions of `Reading.noalias`. Raises `InputError`.

    A build gives the same options for all its files, so there a name may be missing.
    """
    functions, abi = program.functions, dialect.abi(program)
    numbers = {function.name: n for n, function in enumerate(functions)}
    for name in reading.noalias:
        if name not in numbers:
            if reading.is_build:
                continue
            cause = f"--noalias names '{name}', which is no function here{suggest(name, numbers)}"
            raise InputError(cause, program.path)
        if not abi.arguments:
            raise InputError("--noalias needs a machine with a calling convention", program.path)
        functions[numbers[name]] = _with_marks(functions[numbers[name]], abi, dialect)


def _with_marks(function: Function, abi: Abi, dialect: Dialect) -> Function:
    """Return a function whose accesses have `AliasInfo.through`, unless some have it already."""
    if any(op.alias_info.through for op in function.operations()):
        return function
    bases = argument_bases(function, abi, dialect.stack_registers)
    blocks = []
    for block in function.blocks:
        marked = {
            op: _marked(op, bases[op], dialect.syntax)
            for op in block.ops
            if op in bases and (op.alias_info != NO_ALIAS_INFO) == (_MARK in op.comment)
        }
        if marked and not block.frozen:
            block = block.with_bundles([[marked.get(op, op) for op in b] for b in block.bundles])
        blocks.append(block)
    return function.with_blocks(blocks)


def _marked(op: Op, arguments: tuple[str, ...], syntax: Syntax) -> Op:
    words, text = f"{_MARK} through={','.join(arguments)}", op.comment.rstrip()
    if _MARK in text:
        comment = op.comment.replace(_MARK, words, 1)
    else:
        end = op.comment[len(text) :] or "\n" * (not syntax.open)
        comment = f"{text} {syntax.comments[0]} {words}{end}"
    return op.but(alias_info=op.alias_info._replace(through=arguments), comment=comment)
