"""A block's operations get their reservation tables back from the solver."""

from vliwsched.analysis.dependences import CONTROL, Graph
from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import load_machine
from vliwsched.passes.dag import Dag
from vliwsched.scheduling.solver import minimise_makespan


def test_each_node_of_a_fused_task_has_its_own_choice(monkeypatch):
    dialect = dialect_for(load_machine("vex-4"))
    ops = [dialect.parse(f"mov $r0.{n} = 1") for n in (2, 3, 4)]
    resource, units = next((k, n) for k, n in enumerate(dialect.capacity) if n)

    def whole(*cycles):
        return tuple(((resource, cycle, units),) for cycle in cycles)

    tables = {id(ops[0]): whole(1, 2, 3), id(ops[1]): whole(2, 1), id(ops[2]): whole(2)}
    monkeypatch.setattr(dialect.timing, "has_tables", True)
    monkeypatch.setattr(dialect.timing, "choices", lambda op: tables[id(op)])
    dag = Dag(Graph(dialect.timing, ops), dialect, [(0, 1, 0, CONTROL), (1, 0, 0, CONTROL)])
    solution = minimise_makespan(dag.problem())
    assert (len(dag.tasks), solution.value) == (2, 1)
    assert dag.chosen(solution.choice) == {0: 2, 1: 1, 2: 0}
