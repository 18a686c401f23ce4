"""The list of commands, and the choice of one."""

from __future__ import annotations

from vliwsched import __version__

COMMANDS = {
    "schedule": "schedule assembly or LLVM IR for a machine",
    "run": "simulate VEX assembly or LLVM IR, and count its cycles",
    "check": "prove that a schedule obeys the machine and means what its input meant",
    "solve": "solve scheduling problems given as JSON",
    "targets": "list the built-in machines, or print one",
    "as": "act as the assembler of a build: schedule, check, then assemble",
    "explore": "run a program on a sweep of machines",
}
"""Each is a module here with `add_arguments` and `main`; `as` reads its own arguments."""

EXAMPLES = """examples:
  vliwsched schedule fir.s -t vex-8 -o fir8.s
  vliwsched run fir8.s -t vex-8
  vliwsched schedule fir.ll -O3 -o fir.s --report fir.html
  vliwsched explore fir.ll --vary issue_width=2,4,8 --vary LSU=1,2

'vliwsched COMMAND --help' describes a command."""


def dispatch(argv: list[str]) -> int:
    """Run the command that ``argv`` names."""
    if argv[:1] == ["as"]:
        from vliwsched.support import cache

        with cache.in_use():
            from vliwsched.cli import assembler

            return assembler.main(argv[1:])
    import argparse
    import importlib

    parser = argparse.ArgumentParser(
        prog="vliwsched",
        description="Schedule code for VLIW processors, with a proof of optimality or the gap.",
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"vliwsched {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, purpose in COMMANDS.items():
        command = commands.add_parser(
            name,
            help=purpose,
            description=purpose[0].upper() + purpose[1:] + ".",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        if argv[:1] == [name]:
            module = importlib.import_module(f"vliwsched.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(main=module.main)
    args = parser.parse_args(argv)
    code: int = args.main(args)
    return code
