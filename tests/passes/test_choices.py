"""A block's reservation tables reach the solver."""

import pytest

from vliwsched.analysis.dependences import CONTROL, Graph
from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import load_machine
from vliwsched.passes.dag import Dag
from vliwsched.scheduling.solver import minimise_makespan


@pytest.mark.plain
def test_a_fused_task_takes_the_tables_of_all_its_nodes(monkeypatch):
    dialect = dialect_for(load_machine("vex-4"))
    ops = [dialect.parse(f"mov $r0.{n} = 1") for n in (2, 3, 4)]
    resource, units = next((k, n) for k, n in enumerate(dialect.capacity) if n)
    tables = {id(op): (((resource, at, units),),) for op, at in zip(ops, (1, 2, 2), strict=True)}
    monkeypatch.setattr(dialect.timing, "has_tables", True)
    monkeypatch.setattr(dialect.timing, "choices", lambda op: tables[id(op)])
    dag = Dag(Graph(dialect.timing, ops), dialect, [(0, 1, 0, CONTROL), (1, 0, 0, CONTROL)])
    assert dag.choices[0] == (((resource, 1, units), (resource, 2, units)),)
    assert minimise_makespan(dag.problem()).value == 4  # the resource is also one to issue on
