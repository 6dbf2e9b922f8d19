"""Local search as a member of the schedule. The propagators confirm each solution before it counts."""

from collections import Counter

import numpy as np

from xcsp_solver.engine.control import backtrack_to, push_level, settle
from xcsp_solver.engine.network import UNUSED, Network
from xcsp_solver.engine.randomness import seed_engine
from xcsp_solver.jit import Ints
from xcsp_solver.search.base import PYTHON_STEP_WORK, Search, Step
from xcsp_solver.search.local.annealing import NO_COST, Annealer, anneal, start
from xcsp_solver.search.local.landscape import Landscape
from xcsp_solver.search.local.reading import build_landscape
from xcsp_solver.search.networks import Networks
from xcsp_solver.search.replay import complete_greedily, fix_some
from xcsp_solver.search.settings import Settings

MAX_REJECTIONS = 20
PATIENCE = 100_000_000  # work, after which it must show that it is close, or lose most of its share
NEAR_VIOLATIONS, NEAR_GAP, LEAST_PROMISE = 4, 0.02, 0.2


class LocalSearch(Search):
    name = "local"
    takes_facts = False  # they would cut up the landscape

    def __init__(self, network: Network, settings: Settings, landscape: Landscape) -> None:
        self.network, self.engine, self.g = network, network.engine, landscape
        seed_engine(self.engine, settings.seed)
        self.annealer = Annealer(self.g)
        self.exhausted = not settle(self.engine)
        self.rejections, self.fewest_violations = 0, NO_COST
        self.own_best: int | None = None  # values of the goal variable
        self.known_best: int | None = None
        if not self.exhausted:
            start(self.engine, self.annealer, *np.zeros((2, self.g.node_count)))

    def advance(self, work: int) -> Step:
        if self.exhausted:
            return Step.EXHAUSTED
        self.return_to_root()
        a = self.annealer
        anneal(self.engine, a, work)
        self.fewest_violations = min(self.fewest_violations, a.violated)
        if not a.has_news:
            return Step.PAUSED
        a.has_news = False
        if not self._confirm():
            a.best_cost, self.rejections = NO_COST, self.rejections + 1
            self.has_given_up = self.rejections > MAX_REJECTIONS
            return Step.PAUSED
        if self.network.goal:
            self.own_best = self.network.objective_value()
        return Step.SOLUTION

    def _confirm(self) -> bool:
        e, inputs = self.engine, np.asarray(self.g.variables, np.int64)
        values = np.zeros(e.variable_count, np.int64)
        values[inputs] = self.annealer.best
        e.work += PYTHON_STEP_WORK
        push_level(e)
        used = self.network.roles != UNUSED
        return fix_some(e, inputs[used[inputs]], values) and complete_greedily(e, np.flatnonzero(used))

    def promise(self) -> float:
        if self.engine.work < PATIENCE:
            return 1
        if self.own_best is None or self.known_best is None:
            near = self.known_best is None and self.fewest_violations <= NEAR_VIOLATIONS
        else:
            near = self.own_best - self.known_best <= NEAR_GAP * abs(self.known_best)
        return 1 if near else LEAST_PROMISE

    def adopt_solution(self, values: Ints, objective: int) -> None:
        """It keeps to its own walk, which is what makes it differ from LNS."""
        self.known_best = objective

    def return_to_root(self) -> None:
        backtrack_to(self.engine, 0)

    def add_root_facts(self, atoms: list[int]) -> None:
        """Never called, since it takes no facts."""

    def add_nogoods(self, nogoods: list[list[int]], glue: int) -> None:
        """Never called, since it takes no facts."""

    def shed_memory(self) -> None:
        """It learns nothing."""

    def statistics(self) -> Counter[str]:
        return Counter({"MOVES": self.annealer.moves})

    def describe(self) -> list[str]:
        return [f"{self.g.input_count} inputs, {self.g.node_count} nodes"]


def local_search(networks: Networks, settings: Settings) -> LocalSearch | None:
    landscape = build_landscape(networks.problem)
    return None if landscape is None else LocalSearch(networks.build(learning=False), settings, landscape)
