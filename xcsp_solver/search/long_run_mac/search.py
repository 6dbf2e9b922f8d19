"""MAC in long runs. The manual calls it `steady`.

Frequent restarts help to find solutions, but slow down a proof. So heuristics compete in short runs, and the one that
covers most of its tree gets a long run. In a team, a tree that seems within reach is handed to cube and conquer.
"""

import math
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from itertools import count

import numpy as np

from xcsp_solver.engine.control import settle
from xcsp_solver.engine.network import Network
from xcsp_solver.heuristics.variables.tournament import Tournament
from xcsp_solver.search.cube_and_conquer.search import Closed, CubeAndConquerSearch, Plan, PlanName
from xcsp_solver.search.facts import can_travel
from xcsp_solver.search.mac.cubes import cube_count, split_into_cubes
from xcsp_solver.search.mac.search import MacSearch
from xcsp_solver.settings import Settings

RUNS_SO_FAR = 5  # all its work, in runs as long as the last
# A team splits a tree estimated at under so many short runs, once this much work is done.
SPLITTING_TIMES, SPLITTING_AFTER = 10_000, 40_000_000
CLOSED_ENOUGH = 0.1  # with less of the cubes closed, the next winner splits again, perhaps under a better cost

_plan_numbers = count()


class LongRunMacSearch(MacSearch):
    name = "steady"

    def __init__(self, network: Network, settings: Settings) -> None:
        steady = replace(settings, heuristic="tournament", value_heuristic="rotate", solution_saving=True)
        super().__init__(network, steady, objective_last=True)
        assert isinstance(self.brancher.variable_root, Tournament)
        self.tournament, self.settings = self.brancher.variable_root, settings
        self.plan: PlanName | None = None
        self.closed = Fraction()  # of its cubes
        self._messages: list[tuple[str, object]] = []

    def progress(self) -> float:
        """By the fraction of its tree that the last long run has covered."""
        covered = None if self.plan else self.tournament.winner_covered
        return 0 if covered is None else min((RUNS_SO_FAR * math.exp(covered)) ** 0.5, 1)

    def messages(self) -> Iterable[tuple[str, object]]:
        messages, self._messages = self._messages, []
        return messages

    def read_message(self, message: object) -> None:
        assert isinstance(message, Closed)
        if message.plan == self.plan:
            self.closed += message.weight

    def _restart(self) -> None:
        super()._restart()
        is_due = self.settings.team_size > 1 and self.engine.work >= SPLITTING_AFTER and self.closed < CLOSED_ENOUGH
        if is_due and self.tournament.is_long_run and -max(self.tournament.results) < math.log(SPLITTING_TIMES):
            self._split()

    def _split(self) -> None:
        """Make cubes with the heuristic that has just won. They are shuffled, so the first predict the rest."""
        self.exhausted = self.exhausted or not settle(self.engine)
        wanted = cube_count(self.settings.team_size)
        cubes = [] if self.exhausted else split_into_cubes(self.network, self.brancher, wanted)
        if cubes and all(can_travel(self.network, cube) for cube in cubes):
            order = np.random.default_rng(self.settings.seed).permutation(len(cubes))
            self.plan, self.closed = (next(_plan_numbers), self.settings.rank), Fraction()
            plan = Plan(self.plan, self.tournament.turn, [cubes[i] for i in order])
            self._messages = [(CubeAndConquerSearch.name, plan)]
