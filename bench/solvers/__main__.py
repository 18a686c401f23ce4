"""Compare list scheduling, the LPPA and `auto` with CP-SAT and SLOTHY.

    python -m bench.solvers [--corpus FOLDER] [--sets NAME ...] [--plot FILE.svg]

It needs ortools, matplotlib for the plot, and slothy for SLOTHY's rows. The exit code is 1 if any
two methods contradict each other.
"""

import argparse
import importlib.util
import random
import statistics
import sys
from pathlib import Path
from typing import NamedTuple

from bench.solvers import blocks
from bench.solvers.cpsat import solve_with_cp_sat
from bench.solvers.generate import hard_blocks
from bench.solvers.timing import Outcome, timed
from vliwsched.problems.reader import read_problems
from vliwsched.problems.statement import check
from vliwsched.report.terminal import table
from vliwsched.scheduling import solver
from vliwsched.scheduling.primitives import COMPILED
from vliwsched.scheduling.problem import Problem, violation

ROOT = Path(__file__).parents[2]
SETS = ("interval", "classes", "general", "random", "real", "unrolled")
OURS = ("list", "lppa", "auto")
PEERS = ("CP-SAT", "SLOTHY")
LARGE = 50  # operations from which a block counts in the ratios
SLOTHY_LARGEST = 1000  # the cap cannot stop it while it builds its model


class Case(NamedTuple):
    problem: Problem
    due: list | None = None  # None for the makespan


def load_cases(name, options):
    if name == "unrolled":
        sizes = (100, 300, 1000, 3000, 10000)
        return [Case(blocks.unrolled(kernel, n)) for n in sizes for kernel in blocks.KERNELS]
    if name == "real":
        found = blocks.real_blocks(options.corpus, ROOT / "bench/corpus.tsv")
        return [Case(problem) for problem in found]
    if name == "random":
        return [Case(check(block).problem) for block in hard_blocks(1000, seed=7)]
    cases = []
    for stated in read_problems(str(ROOT / f"tests/problems/data/{name}.jsonl")):
        dues = {"lateness": stated.due, "feasibility": [None] * len(stated.due)}
        cases.append(Case(stated.problem, dues.get(stated.objective)))
    return cases


def solve(case, algorithm):
    if case.due is None:
        return solver.minimise_makespan(case.problem, algorithm)
    return solver.minimise_lateness(case.problem, case.due, algorithm)


def run_ours(case, algorithm):
    solution, seconds = timed(lambda: solve(case, algorithm))
    if solution.start is not None and (fault := violation(case.problem, solution.start)):
        raise SystemExit(f"{algorithm} gave an invalid schedule: {fault}")
    return Outcome(solution.value, solution.proof is not None, seconds)


def run_peer(case, peer, cap):
    """A peer starts from what `list` knows: its trivial bound, and its schedule's value."""
    baseline = solve(case, "list")
    lower = baseline.bound or 0
    upper = lower + len(case.problem.demand) if baseline.value is None else baseline.value
    if peer == "CP-SAT":
        outcome = solve_with_cp_sat(case.problem, lower, upper, cap, case.due)
    else:
        from bench.solvers.slothy_peer import solve_with_slothy

        outcome = solve_with_slothy(case.problem, upper, cap)
    return outcome._replace(value=baseline.value) if outcome.value is None else outcome


def sample_for(peer, cases, most):
    """Return the cases that a peer runs: up to `most` large ones, and as many small ones."""
    chosen = list(range(len(cases)))
    random.Random(0).shuffle(chosen)
    if peer == "SLOTHY":  # it minimises a length, and knows no deadline
        chosen = [
            at
            for at in chosen
            if cases[at].due is None
            and cases[at].problem.deadline is None
            and 1 < len(cases[at].problem.demand) <= SLOTHY_LARGEST
        ]
    large = [at for at in chosen if len(cases[at].problem.demand) >= LARGE]
    small = [at for at in chosen if len(cases[at].problem.demand) < LARGE]
    return large[:most] + small[:most]


def measure(cases, options):
    """Return, for each method, its outcomes by case."""
    results = {name: {at: run_ours(case, name) for at, case in enumerate(cases)} for name in OURS}
    for peer, most in zip(PEERS, (options.sample, options.slothy_sample), strict=True):
        if peer == "CP-SAT" or importlib.util.find_spec("slothy"):
            chosen = sample_for(peer, cases, most)
            results[peer] = {at: run_peer(cases[at], peer, options.cap) for at in chosen}
    return {method: outcomes for method, outcomes in results.items() if outcomes}


def best_values(results):
    best = {}
    for outcomes in results.values():
        for at, outcome in outcomes.items():
            if outcome.value is not None:
                best[at] = min(outcome.value, best.get(at, outcome.value))
    return best


def quality_rows(name, results):
    best = best_values(results)
    for method, outcomes in results.items():
        count = len(outcomes)
        right = sum(o.value == best.get(at) for at, o in outcomes.items())
        proven = sum(o.proven for o in outcomes.values())
        lost = sum(o.value - best[at] for at, o in outcomes.items() if o.value is not None)
        seconds = sum(o.seconds for o in outcomes.values())
        shares = [f"{right / count:.2%}", f"{proven / count:.2%}"]
        yield [name, method, str(count), *shares, str(lost), f"{1000 * seconds / count:.3f}"]


def ratios(cases, results, peer, cap):
    """Yield (peer's time over ours, whether the peer proved it, whether `list` left it open).

    A peer that is stopped counts as if it had finished then. `auto` without a proof counts as the
    cap, or as the peer's time if that is more.
    """
    for at, theirs in results.get(peer, {}).items():
        if len(cases[at].problem.demand) >= LARGE:
            ours = results["auto"][at]
            seconds = ours.seconds if ours.proven else max(cap, theirs.seconds)
            yield theirs.seconds / seconds, theirs.proven, not results["list"][at].proven


def ratio_row(name, peer, found):
    def mean(values):
        return f"{statistics.geometric_mean(values):,.0f}" if values else "-"

    return [
        name,
        peer,
        str(len(found)),
        str(sum(not proven for _, proven, _ in found)),
        mean([ratio for ratio, _, _ in found]),
        mean([ratio for ratio, _, left_open in found if left_open]),
    ]


def plot(points, path):
    """Draw time against size. A cross is a run that ended without a proof."""
    import matplotlib

    matplotlib.use("Agg")
    from matplotlib import pyplot

    figure, axes = pyplot.subplots(figsize=(7.5, 4.5), layout="constrained")
    for colour, method in enumerate(("auto", *PEERS)):
        for proven, marker in ((True, "."), (False, "x")):
            shown = [(n, o.seconds) for m, n, o in points if m == method and o.proven == proven]
            if shown:
                label = method if proven else f"{method}, no proof"
                axes.loglog(*zip(*shown, strict=True), marker, c=f"C{colour}", ms=4, label=label)
    axes.set(xlabel="operations", ylabel="CPU seconds", title="Time to a proven optimum")
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right center")
    figure.savefig(path)


def parse_options():
    parser = argparse.ArgumentParser(prog="bench.solvers", description=__doc__.splitlines()[0])
    parser.add_argument("--corpus", type=Path, help="the checkouts that bench/corpus.tsv lists")
    parser.add_argument("--sets", nargs="+", choices=SETS, help="default: all that are at hand")
    parser.add_argument("--cap", type=float, default=2, help="a peer's CPU seconds on a problem")
    parser.add_argument("--sample", type=int, default=40, help="CP-SAT's large, and small, cases")
    parser.add_argument("--slothy-sample", type=int, default=8, help="the same for SLOTHY")
    parser.add_argument("--plot", help="where to draw time against size")
    options = parser.parse_args()
    options.sets = options.sets or [name for name in SETS if name != "real" or options.corpus]
    if "real" in options.sets and not options.corpus:
        parser.error("the set 'real' needs --corpus")
    return options


def main():
    options = parse_options()
    quality = [["set", "method", "problems", "at best", "proven", "cycles lost", "ms each"]]
    speed = [["set", "peer", "blocks", "stopped", "times slower", "where list is unproven"]]
    pooled, points, contradictions = {peer: [] for peer in PEERS}, [], 0
    for name in options.sets:
        print(f"{name} ...", file=sys.stderr)
        cases = load_cases(name, options)
        results = measure(cases, options)
        best = best_values(results)
        quality += quality_rows(name, results)
        for peer in PEERS:
            if found := list(ratios(cases, results, peer, options.cap)):
                speed.append(ratio_row(name, peer, found))
                pooled[peer] += found
        for method, outcomes in results.items():
            contradictions += sum(
                o.proven and o.value != best.get(at) for at, o in outcomes.items()
            )
            drawn = outcomes.keys() & results.get("CP-SAT", outcomes).keys()
            points += [(method, len(cases[at].problem.demand), outcomes[at]) for at in drawn]
    speed += [ratio_row("all", peer, found) for peer, found in pooled.items() if found]
    print(f"The core is {'compiled' if COMPILED else 'plain Python'}.\n")
    print(*table(quality, right=range(2, 7)), sep="\n")
    print(f"\nTime to a proof over auto's, geometric mean, {LARGE} operations or more:\n")
    print(*table(speed, right=range(2, 6)), sep="\n")
    print(f"\nClaims of optimality that another method contradicts: {contradictions}")
    if options.plot:
        plot(points, options.plot)
    return 1 if contradictions else 0


if __name__ == "__main__":
    sys.exit(main())
