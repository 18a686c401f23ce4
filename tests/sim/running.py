"""Run short VEX programs written on one line: `|` parts operations, and `;;` ends a bundle."""

from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import load_machine
from vliwsched.sim import simulate

RETURN = "return $r0.1 = $r0.1, 0, $l0.0"
NO_WAITING = {
    **{f"classes.{kind}.latency": 1 for kind in load_machine("vex-4").classes},
    **{f"classes.{kind}.latency_to.branch": 1 for kind in ("compare", "carry")},
}


def lines(text):
    return "".join(
        part.strip() + "\n" for part in text.replace(";;", "|;;|").split("|") if part.strip()
    )


def run_files(*texts, machine=None, **options):
    """Run on vex-4 with the keys of ``machine`` changed."""
    dialect = dialect_for(load_machine("vex-4", machine))
    programs = [dialect.read(lines(text), f"file{n}.s") for n, text in enumerate(texts)]
    return simulate(programs, dialect, **options)


def run_bundles(body, data="", **options):
    """Run a function body; its first bundle is on line 2."""
    return run_files(f"run:: | {body} | {RETURN} ;; .section .data | {data}", **options)


def run_steps(*operations, data="", header="", **options):
    """Run operations one after the other, with no regard to timing."""
    steps = [step if step.endswith(":") else step + ";;" for step in operations]
    body = "|".join(["mov $r0.62 = $l0.0 ;;", *steps, "mov $l0.0 = $r0.62 ;;"])
    return run_bundles(body, f"{data} | {header}", machine=NO_WAITING, **options)
