"""Turning a warm start (a hint) into a solution, by clause learning. The manual calls it `hint`.

The hint may be partial or invalid, or presolve may have removed that very solution. So its values are assumptions, and
those that cannot hold together are dropped.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np

from xcsp_solver.engine.network import Network
from xcsp_solver.jit import Ints
from xcsp_solver.problem.atoms import GE, LE, make_atoms
from xcsp_solver.problem.roles import BRANCHABLE
from xcsp_solver.search.base import Search, Step
from xcsp_solver.search.facts import Strength
from xcsp_solver.search.learning import loop
from xcsp_solver.search.learning.driver import LearningDriver
from xcsp_solver.search.networks import Networks
from xcsp_solver.search.restarts import luby
from xcsp_solver.settings import Settings

RUN_CONFLICTS = 300
HEAD_START = 300_000_000  # for about a second it has most of the work
KEPT_FRACTION = 0.9  # of the assumptions, after a run that has decided nothing


class WarmStartSearch(LearningDriver):
    name = "hint"
    takes = Strength.EVERY_BETTER  # what follows from broken symmetries could rule the hint out

    def __init__(self, network: Network, settings: Settings, variables: Ints, values: Ints) -> None:
        super().__init__(network, Settings(seed=settings.seed))
        is_open = network.roles[variables] <= BRANCHABLE
        if network.objective_var:
            is_open &= variables != network.objective_var.index
        self.variables, self.values = variables[is_open], values[is_open]
        self.take_hint(self.variables, self.values)
        self.random = np.random.default_rng(settings.seed)

    def progress(self) -> float:
        return float(self.work < HEAD_START)

    def adopt_solution(self, values: Ints, objective: int) -> None:
        """Take only the cost to beat, and keep the phases of the hint."""
        self.demand_better_than(objective)

    def steps(self) -> Iterator[Step]:
        """Once it has a solution, it improves only what the assumptions leave open."""
        has_solved = False
        for run in count(1):
            if not self.settle_root():
                return
            lows, highs = (self.engine.domains.column(end)[self.variables] for end in ("low", "high"))
            self._keep((lows <= self.values) & (self.values <= highs) & (lows < highs))
            atoms = np.stack([make_atoms(self.variables, kind, self.values) for kind in (GE, LE)], axis=1)
            status = yield from self.run(atoms.ravel(), RUN_CONFLICTS * luby(run))
            if status == loop.SOLVED:
                objective, has_solved = self.network.objective_value() if self.network.objective_var else 0, True
                yield Step.SOLUTION
                self.demand_better_than(objective)
            elif status == loop.REFUTED:
                return
            elif has_solved or (self.best_objective is not None and self.engine.work >= HEAD_START):
                break
            elif status == loop.ASSUMPTION_FAILED:
                self._keep(~np.isin(np.arange(len(self.variables)), np.array(self.failed_assumptions()) // 2))
            else:
                self._keep(self.random.random(len(self.variables)) < KEPT_FRACTION)
        self.return_to_root()
        yield from self.give_up()

    def _keep(self, kept: np.ndarray) -> None:
        self.variables, self.values = self.variables[kept], self.values[kept]
        self.engine.work += 20 * len(kept)


def warm_start_search(networks: Networks, settings: Settings) -> Search:
    return WarmStartSearch(networks.build(learning=True, proves=False), settings, *networks.problem.hint)
