"""Searches that work on a model of their own, and only propose solutions.

They share one network, the verifier, whose propagators confirm each solution. Their kernels count work and draw random
numbers on its engine, so each search puts its own clock and random state there for the length of a turn.
"""

from abc import abstractmethod
from collections.abc import Iterator

import numpy as np

from xcsp_solver.engine.control import backtrack_to, impose, push_level
from xcsp_solver.engine.network import Network
from xcsp_solver.jit import Ints
from xcsp_solver.problem.atoms import BEYOND, LE
from xcsp_solver.problem.roles import UNUSED
from xcsp_solver.search.base import PYTHON_STEP_WORK, Search, Step, next_step
from xcsp_solver.search.prospects import Freshness, Trend
from xcsp_solver.search.replay import complete_greedily, fix_some
from xcsp_solver.settings import Settings

NEAR_GAP, NEAR_PROGRESS, FRESH_PROGRESS = 0.02, 0.2, 0.6


class ProposingSearch(Search):
    """A subclass writes its strategy as the generator `steps`, which yields after each `self.turn` of work."""

    takes, seeks_better = None, False  # its own model is not narrowed by facts
    patience = 100_000_000  # work, after which it must show that it is close, or lose most of its time

    def __init__(self, network: Network, settings: Settings) -> None:
        super().__init__(network, settings.seed)
        self._work, self._random_state = 0, self.engine.random_state
        self.turn = self.rejections = 0
        self.own_best = BEYOND  # values of the objective variable
        self.known_best: int | None = None
        self._freshness, self._trend = Freshness(), Trend()
        self._steps = self.steps()

    @abstractmethod
    def steps(self) -> Iterator[Step]: ...

    @property
    def work(self) -> int:
        return self._work

    def charge(self, work: int) -> None:
        self._work += work

    def advance(self, work: int) -> Step:
        e = self.engine
        self.return_to_root()
        self.turn, e.work, e.random_state = work, self._work + PYTHON_STEP_WORK, self._random_state
        step = next_step(self._steps)
        self._work, self._random_state = e.work, e.random_state
        return step

    def confirm(self, variables: Ints, values: Ints, objective: int = BEYOND) -> bool:
        """Leave the network at a solution in which these variables have these values, and that costs no more."""
        e, used = self.engine, self.network.roles != UNUSED
        all_values = np.zeros(e.variable_count, np.int64)
        all_values[variables] = values
        self.return_to_root()
        push_level(e)
        holds = self.network.objective_var is None or impose(e, self.network.objective_var.index, LE, objective)
        holds = holds and fix_some(e, variables[used[variables]], all_values)
        holds = holds and complete_greedily(e, np.flatnonzero(used))
        self.rejections += not holds
        return holds

    def note_own(self, objective: int) -> None:
        self.own_best = min(self.own_best, objective)

    def is_near(self) -> bool:
        """Whether its own best solution is close to the best known one, or no further than that has lately fallen."""
        best = self.own_best if self.known_best is None else self.known_best
        if self.own_best == BEYOND:
            return False
        return self.own_best - best <= max(NEAR_GAP * abs(best), -self._trend.change(self.work, best))

    def progress(self) -> float:
        """On trust at first, and then while it comes near to a solution, or to a best cost that is still falling."""
        if self.known_best is None and self.own_best == BEYOND:
            expected = NEAR_PROGRESS
        else:
            best = self.own_best if self.known_best is None else min(self.known_best, self.own_best)
            expected = FRESH_PROGRESS * self._freshness.at(self.work, best)
        return expected if self.work < self.patience + self.building_work or self.is_near() else 0

    def adopt_solution(self, values: Ints, objective: int) -> None:
        self.known_best = objective

    def return_to_root(self) -> None:
        backtrack_to(self.engine, 0)
