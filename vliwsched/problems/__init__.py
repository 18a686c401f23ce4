"""Scheduling problems as users state them: JSON files and networkx graphs."""

from vliwsched.problems.answer import solve_file
from vliwsched.problems.digraph import solve

__all__ = ["solve", "solve_file"]
