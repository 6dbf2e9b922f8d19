"""Clause learning on a network with a linear relaxation, which also guides the decisions."""

from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np

from xcsp_solver.engine.network import Network
from xcsp_solver.engine.propagation import wake
from xcsp_solver.engine.state import NONE, Engine
from xcsp_solver.jit import Ints, entry
from xcsp_solver.search.base import PYTHON_STEP_WORK, Step
from xcsp_solver.search.learning.driver import Run
from xcsp_solver.search.learning.search import LearningSearch
from xcsp_solver.search.lp.bound import Relaxation
from xcsp_solver.search.lp.branching import ACTIVITY, DIVE, PHASES, PSEUDO_COSTS, Guide, advise
from xcsp_solver.search.lp.cuts.rounds import Rounds, general_separators, separate_all
from xcsp_solver.search.lp.linearise.model import Model, model_of
from xcsp_solver.search.lp.simplex.dual import OPTIMAL, UNFINISHED
from xcsp_solver.search.networks import Networks
from xcsp_solver.search.restarts import ENDLESS, luby
from xcsp_solver.search.settings import Settings

ROTATION = (DIVE, PSEUDO_COSTS, ACTIVITY, PSEUDO_COSTS, PHASES)
RUN_UNIT = 50
BUILD_WORK = 300  # for each entry and column
SEPARATOR_WORK, SEPARATOR_WORK_PER_ENTRY = 300_000, 30
MAX_IDLE_ROUNDS, LEAST_GAIN = 4, 0.002  # of the gap
CUT_SHARE = 0.3  # of the work, for rounds of cuts that gain nothing


@entry
def _wake(e: Engine, propagator: int) -> None:
    wake(e, propagator)


class RelaxedSearch(LearningSearch):
    name = "lp"
    first_promise = 0.5

    def __init__(self, network: Network, settings: Settings, model: Model, relaxation: Relaxation) -> None:
        self.relaxation, self.solver, self.has_started = relaxation, relaxation.solver, False
        super().__init__(network, settings)
        self.rounds = Rounds(relaxation.cutter, model.separators + general_separators(model.matrix, self.solver.pool))
        self.guide = Guide(relaxation, self.learner.activity)
        self.learner.adviser, self.learner.advice = advise.address, self.guide.address
        self._slot = int(np.flatnonzero(self.engine.queue.slots.column("data") == relaxation.address)[0])
        self._build_work = BUILD_WORK * (len(model.matrix.columns) + len(model.costs))
        self._idle_work = 0

    def describe(self) -> list[str]:
        return [f"{self.solver.pool.column_count} columns, {self.solver.pool.first_cut} rows"]

    def remarks(self) -> list[str]:
        lp = self.solver.lp
        cuts = np.count_nonzero(lp.sources[: lp.row_count] >= lp.pool.first_cut)
        return [
            f"lp: {self.solver.simplex.iterations} pivots; {lp.row_count} rows in use, {cuts} of them cuts"
        ] * self.settings.verbose

    def aim_at(self, values: Ints, has_value: np.ndarray) -> None:
        super().aim_at(values, has_value)
        self.learner.follows_target = False

    def steps(self) -> Iterator[Step]:
        self.engine.work += self._build_work
        self.has_started = True
        yield from self._solve_root()
        yield from super().steps()

    def run(self, assumptions: Sequence[int] | Ints, conflicts: int, least_conflicts: int = ENDLESS) -> Run:
        if self.has_started and self.guide.rule == PSEUDO_COSTS:
            yield from self._cut_root()
        return (yield from super().run(assumptions, conflicts, least_conflicts))

    def run_lengths(self) -> Iterator[tuple[int, int]]:
        for run in count():
            self.guide.rule, self.guide.branch = ROTATION[run % len(ROTATION)], NONE
            yield RUN_UNIT * (1 if self.guide.rule == DIVE else luby(1 + run // len(ROTATION))), ENDLESS

    def _solve_root(self) -> Iterator[Step]:
        """Unless the search is over, it ends at the root with the program solved."""
        e, pivots = self.engine, NONE
        while not self.exhausted and pivots != self.solver.simplex.iterations:
            if e.work > e.work_limit:
                yield Step.PAUSED
            self.return_to_root()
            pivots = self.solver.simplex.iterations
            _wake(e, self._slot)
            e.work += PYTHON_STEP_WORK
            if self.settle_root() and self.solver.status != UNFINISHED:
                self.own_bound = self.solver.objective + self.relaxation.constant
                return

    def _cut_root(self) -> Iterator[Step]:
        """In rounds, while they raise the bound."""
        e, pool, idle_rounds = self.engine, self.solver.pool, 0
        if self._idle_work > CUT_SHARE * e.work:
            return
        yield from self._solve_root()
        while idle_rounds < MAX_IDLE_ROUNDS and not self.exhausted and self.solver.status == OPTIMAL:
            start, before = e.work, self.solver.objective
            self.solver.retire_columns()
            cuts = separate_all(
                self.rounds, SEPARATOR_WORK + SEPARATOR_WORK_PER_ENTRY * int(pool.starts[pool.first_cut])
            )
            yield from self._solve_root()
            gap = e.domains[self.relaxation.goal].high - self.relaxation.constant - before
            if not cuts or self.solver.objective - before < LEAST_GAIN * max(gap, 1):
                idle_rounds += 1 if cuts else MAX_IDLE_ROUNDS
                self._idle_work += e.work - start


def relaxed_search(networks: Networks, settings: Settings) -> RelaxedSearch | None:
    with networks.loading():
        model = model_of(networks.learning_problem)
    if model is None:
        return None
    relaxation = Relaxation(model)
    return RelaxedSearch(networks.build(True, lambda enc: enc.net.post(relaxation)), settings, model, relaxation)
