"""What is kept or skipped for speed gives the answers of the long way."""

import random

from tests.hexagon.random_code import random_program
from tests.hexagon.support import function, hexagon
from vliwsched.isa.hexagon.packets import PacketRules
from vliwsched.passes.context import Context
from vliwsched.passes.plan import Plans


def plans_of(text):
    dialect = hexagon()
    program = dialect.read(text, "a.s")
    return [Plans(each, Context(dialect, program)) for each in program.functions]


def test_packets_of_one_shape_get_the_verdict_of_the_rules():
    rng, verdicts = random.Random(0), set()
    for plans in (each for seed in range(12) for each in plans_of(random_program(seed))):
        for i in (i for i, block in enumerate(plans.blocks) if block.bundles):
            dag = plans[i].dag
            for _ in range(60):
                count = min(len(dag.tasks), rng.randint(1, 4))
                tasks = sorted(rng.sample(range(len(dag.tasks)), count))
                bundle = dag._bundle(sorted(node for task in tasks for node in dag.tasks[task]))
                afresh = PacketRules(dag.dialect.machine)
                expected = bundle is not None and not afresh.broken_rule(bundle)
                assert dag.legal(tasks) == expected, list(map(str, bundle or ()))
                verdicts.add(expected)
    assert verdicts == {True, False}


def test_a_join_takes_what_its_slowest_way_in_makes_it_take():
    results = ["r1 = #0"] * 6 + ["r1 = mpyi(r2,r3)"] + ["r1 = #0"] * 6
    ways = "".join(f"{{ {result}; if (p0) jump .Ljoin }}\n" for result in results)
    (plans,) = plans_of(function(f"{ways}.Ljoin:\nr0 = memw(r1+#0)\njumpr r31"))
    join = len(results)
    each = [plans.stalls.cycles_after(join, [i]) for i in range(join)]
    assert each == [2] * 6 + [3] + [2] * 6 and plans.stalls.cycles(join) == 3
