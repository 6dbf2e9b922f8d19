"""The two solutions that LNS holds: the current one, around which it searches, and the best so far."""

import numpy as np

from xcsp_solver.engine.domains import is_fixed, min_of
from xcsp_solver.engine.state import Engine
from xcsp_solver.jit import Bytes, Ints, Struct, kernel
from xcsp_solver.problem.atoms import BEYOND
from xcsp_solver.search.lns.pool import Solution


class Incumbent(Struct):
    """A solution that kernels change in place. Another search's solution may leave some auxiliary variables open."""

    objective_var: int
    values: Ints
    has_value: Bytes

    def __init__(self, variable_count: int, objective_var: int) -> None:
        super().__init__(values=np.zeros(variable_count, np.int64), has_value=np.zeros(variable_count, np.int8))
        self.objective_var, self.values[objective_var] = objective_var, BEYOND

    @property
    def objective(self) -> int:
        """BEYOND until there is a solution."""
        return int(self.values[self.objective_var])

    def saved(self) -> Solution:
        return Solution(self.objective, np.array(self.values), np.array(self.has_value))

    def become(self, solution: Solution) -> None:
        np.asarray(self.values)[:], np.asarray(self.has_value)[:] = solution.values, solution.has_value
        self.values[self.objective_var] = solution.objective


@kernel
def read_solution(e: Engine, incumbent: Incumbent) -> None:
    e.work += e.variable_count
    for x in range(e.variable_count):
        incumbent.values[x], incumbent.has_value[x] = min_of(e, x), is_fixed(e, x)
