"""The networks of one problem. Each search gets its own, and they share all that is read-only."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import cached_property

from xcsp_solver.encode.encoder import Encoder
from xcsp_solver.encode.network import encode_constraints, encode_goal, finished
from xcsp_solver.engine.far_values import far_values
from xcsp_solver.engine.network import Network
from xcsp_solver.flatten.breaking_up import broken_up
from xcsp_solver.problem.problem import Problem
from xcsp_solver.problem.totals import with_goal_variable


class Networks:
    def __init__(self, problem: Problem, loading: Callable[[], AbstractContextManager[None]] = nullcontext) -> None:
        """The building of each network runs inside `loading()`."""
        self.problem, self.loading = with_goal_variable(problem), loading
        far_values().keep()

    @cached_property
    def learning_problem(self) -> Problem:
        problem = broken_up(self.problem)
        far_values().keep()
        return problem

    def build(self, learning: bool, extend: Callable[[Encoder], None] | None = None) -> Network:
        """Raises `Unsatisfiable` if that is evident. `extend` may add what one search alone needs."""
        with self.loading():
            enc = encode_constraints(self.learning_problem if learning else self.problem, learning)
            enc.net.shared_count = len(self.problem.domains)
            encode_goal(enc)
            if extend:
                extend(enc)
            return finished(enc)
