"""The compiled core and its plain source give the same answers, after the same work."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import vliwsched
from vliwsched.scheduling.primitives import COMPILED

ROOT = Path(__file__).parents[2]
SCRIPT = """
import random
from bench.solvers.generate import random_block
from bench.solvers.graphs import chains, random_graph, random_machine
from tests.scheduling.loop_oracles import tight_loop
from tests.scheduling.oracles import random_problem
from tests.scheduling.test_relief import crowded_loop
from vliwsched.problems.statement import check
from vliwsched.scheduling import loops, optimiser, primitives, relief, solver

print(primitives.COMPILED)
for seed in range(150):
    rng = random.Random(seed)
    if seed % 5:
        problem = random_problem(rng, rng.randint(2, 30))
    else:
        problem = check(random_block(rng, rng.choice([60, 90, 350]))).problem
        problem.release = [rng.choice([0, 10**12])] * len(problem.demand)
    due = [rng.randint(-5, 20) for _ in problem.demand] if seed % 4 == 0 else None
    state = optimiser.Optimiser(problem, due, None)
    print(solver._optimise(state, "auto", "quick"), state.graph.meter.work)
for seed in range(12):
    rng = random.Random(seed)
    loop = check(random_graph(rng, rng.randint(5, 14), random_machine(rng), loop=True))
    print(loops.minimise_interval(loop.problem, loop.carried, effort="quick"))
    tight = loops.LoopSolver(tight_loop(rng, 10), "quick")
    print(tight.search(tight.least or 1), tight.meter.work)
    problem, kernel, lives, live = crowded_loop(rng)
    search = relief.Relief(problem, kernel, [], lives, live, [4])
    search.run(300)
    print(search.kernel(), live)
print(solver.minimise_makespan(check(chains(random.Random(1), 330)).problem, effort="quick"))
"""


def run(package_folder):
    start = f"import sys; sys.path[:0] = [{str(package_folder)!r}, {str(ROOT)!r}]"
    done = subprocess.run([sys.executable, "-c", start + SCRIPT], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


@pytest.mark.skipif(not COMPILED, reason="the core is not compiled")
def test_both_builds_agree(tmp_path):
    package = Path(vliwsched.__file__).parent
    binaries = shutil.ignore_patterns("*.so", "*.pyd", "__pycache__")
    shutil.copytree(package, tmp_path / "vliwsched", ignore=binaries)
    compiled, plain = run(package.parent), run(tmp_path)
    assert (compiled[0], plain[0]) == ("True", "False")
    assert compiled[1:] == plain[1:]
