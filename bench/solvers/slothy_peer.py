"""The problem as a small architecture and target model for SLOTHY.

Each operation is an instruction that writes a register of its own and reads its predecessors'; the
latency of a pair is its lag. No register is renamed, so SLOTHY has only scheduling to do.
"""

import enum
import logging
from types import SimpleNamespace

from slothy.core.config import Config
from slothy.core.core import SlothyBase
from slothy.helper import SourceLine

from bench.solvers.timing import Outcome, timed


class RegisterType(enum.Enum):
    VALUE = 1

    @staticmethod
    def list_registers(*_arguments, **_options):
        return []

    @staticmethod
    def find_type(_register):
        return RegisterType.VALUE

    is_renamed = spillable = staticmethod(lambda _type: False)
    default_reserved = callee_saved_registers = staticmethod(set)
    default_aliases = staticmethod(dict)


class Instruction:
    """The line ``op 7 2 5`` is operation 7, which follows 2 and 5."""

    addr = increment = pre_index = None
    args_in_combinations = args_out_combinations = args_in_out_combinations = None
    args_in_out_different = args_in_inout_different = args_inout_out_different = None

    def __init__(self, line):
        self.source_line = line
        self.index, *before = map(int, line.text.split()[1:])
        self.args_out, self.args_in, self.args_in_out = (
            [f"v{self.index}"],
            [f"v{i}" for i in before],
            [],
        )
        for role in ("in", "out", "in_out"):
            count = len(getattr(self, f"args_{role}"))
            setattr(self, f"num_{role}", count)
            setattr(self, f"arg_types_{role}", [RegisterType.VALUE] * count)
            setattr(self, f"args_{role}_restrictions", [None] * count)

    @staticmethod
    def parser(line):
        return [Instruction(line)]

    def write(self):
        return self.source_line.text

    __str__ = write

    def global_parsing_cb(self, *_arguments, **_options):
        return False

    is_load_store_instruction = global_parsing_cb


def _target(problem, lags):
    """Return the target. Units are cumulative constraints, which spares it choosing one."""
    users = [[] for _ in problem.capacity]
    for i, demand in enumerate(problem.demand):
        for resource, amount in demand:
            users[resource].append((i, amount))
    real = sum(map(bool, problem.demand))
    widths = [c for c, us in zip(problem.capacity, users, strict=True) if len(us) == real]
    rate = min(sum(problem.capacity), real, *widths) + len(problem.demand) - real

    def add_further_constraints(slothy):
        model = slothy._model.cp_model
        start = {node.inst.index: node.cycle_start_var for node in slothy._get_nodes()}
        for i, date in enumerate(problem.release or ()):
            model.add(start[i] >= date)
        for capacity, uses in zip(problem.capacity, users, strict=True):
            if rate * max((amount for _, amount in uses), default=0) > capacity:
                cycles = [model.new_fixed_size_interval_var(start[i], 1, "") for i, _ in uses]
                model.add_cumulative(cycles, [amount for _, amount in uses], capacity)

    return SimpleNamespace(
        __name__="vliwsched",
        issue_rate=rate,
        ExecutionUnit=[],
        get_latency=lambda producer, _output, consumer: lags[producer.index, consumer.index],
        add_further_constraints=add_further_constraints,
        has_min_max_objective=lambda _config: False,
    )


def solve_with_slothy(problem, upper, seconds):
    """Minimise the makespan, given that `upper` cycles are enough. The whole call is timed."""
    size = len(problem.demand)
    lags, before = {}, [set() for _ in range(size)]
    for i, j, lag in problem.arcs:
        lags[i, j] = max(lag, lags.get((i, j), 0))
        before[j].add(i)
    source = [SourceLine(" ".join(map(str, ["op", j, *sorted(before[j])]))) for j in range(size)]
    architecture = SimpleNamespace(
        __name__="vliwsched", RegisterType=RegisterType, Instruction=Instruction
    )
    target = _target(problem, lags)
    logger = logging.getLogger("slothy")
    logger.setLevel(logging.CRITICAL)
    config = Config(architecture, target, logger)
    config.variable_size = True
    config.selftest = config.selfcheck = False
    config.outputs = [f"v{i}" for i in sorted(set(range(size)).difference(*before))]
    config.constraints.allow_renaming = False
    config.constraints.model_functional_units = False
    config.constraints.stalls_precision = 0
    config.constraints.stalls_allowed = upper - -(-size // target.issue_rate)
    core = SlothyBase(architecture, target, logger=logger, config=config)

    def stop():
        if solver := getattr(core._model, "cp_solver", None):
            solver.stop_search()

    found, spent = timed(lambda: core.optimize(source), seconds, stop)
    if not found:
        return Outcome(None, False, spent)
    solver = core._model.cp_solver
    value = 1 + max(solver.value(node.cycle_start_var) for node in core._get_nodes())
    return Outcome(value, solver.objective_value <= solver.best_objective_bound, spent)
