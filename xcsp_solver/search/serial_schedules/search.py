"""Serial schedule generation from three priority rules, and then from random changes to the order of the tasks.

Each schedule is justified: packed to the right and then to the left again (Valls, Ballestín and Quintanilla 2005). Only
the makespan guides the search, so it gives up where shorter schedules are no better, or break other constraints.
"""

from collections import Counter
from collections.abc import Generator, Iterator

import numpy as np

from xcsp_solver.engine.network import Network
from xcsp_solver.jit import Ints
from xcsp_solver.problem.atoms import BEYOND
from xcsp_solver.search.base import PYTHON_STEP_WORK, Step
from xcsp_solver.search.networks import Networks
from xcsp_solver.search.proposing import ProposingSearch
from xcsp_solver.search.serial_schedules.generation import SerialScheme, generate
from xcsp_solver.search.serial_schedules.project import Project, project_of
from xcsp_solver.settings import Settings

MAX_MISSES = 5  # shorter schedules that are no better solution
MOST_MOVED = 4  # tasks, in one change of the list
SORTING_WORK = 30
DRIFT_PROBABILITY = 0.1  # of keeping a worse order, if it loses under the makespan over the number of tasks


class SerialScheduleSearch(ProposingSearch):
    name = "lists"
    patience = 20_000_000

    def __init__(self, network: Network, settings: Settings, project: Project) -> None:
        super().__init__(network, settings)
        self.project, self.generator = project, np.random.default_rng(settings.seed)
        self.forwards, self.backwards = SerialScheme(project, True), SerialScheme(project, False)
        self.lows, self.highs = (self.engine.domains.column(end)[project.variables] for end in ("low", "high"))
        tasks, resources, lengths, heights = project.needs.T
        self.lengths = np.zeros(len(self.lows), np.int64)
        np.maximum.at(self.lengths, tasks, lengths)
        self.loads = np.bincount(tasks, heights / project.capacities[resources], len(self.lows))
        self.shortest, self.misses, self.schedules, self._pause_at = BEYOND, 0, 0, 0

    def steps(self) -> Iterator[Step]:
        current, least = self.lows, BEYOND
        for keys in (-self.loads * self.lengths, -self.loads, self.highs):
            starts = yield from self._schedule(keys)
            if self._makespan(starts) < least:
                current, least = starts, self._makespan(starts)
        while True:
            keys, moved = current.astype(float), self.generator.integers(len(current), size=MOST_MOVED)
            moved = moved[: self.generator.integers(MOST_MOVED) + 1]
            keys[moved] += self.generator.normal(0, np.ptp(current) / 4, len(moved))
            starts = yield from self._schedule(keys)
            drift = least / len(current) if self.generator.random() < DRIFT_PROBABILITY else 0
            if self._makespan(starts) <= max(self._makespan(current), self.shortest + drift):
                current = starts

    def progress(self) -> float:
        """Its first schedule is sure to come."""
        return super().progress() if self.schedules else 1

    def _makespan(self, starts: Ints) -> int:
        return int((starts + self.lengths).max())

    def _generate(self, g: SerialScheme, keys: np.ndarray, releases: Ints) -> Generator[Step, None, Ints]:
        e = self.engine
        g.order, g.starts, g.position = np.argsort(keys, kind="stable"), releases.copy(), 0
        e.work += PYTHON_STEP_WORK // 2 + SORTING_WORK * len(keys)
        while not generate(e, g, self.turn) or e.work > self._pause_at:
            yield Step.PAUSED
            self._pause_at = e.work + self.turn
        self.schedules += 1
        return np.asarray(g.starts)

    def _schedule(self, keys: np.ndarray) -> Generator[Step, None, Ints]:
        """The justified schedule for the tasks in the order of these keys."""
        starts = yield from self._generate(self.forwards, keys, self.lows)
        yield from self._offer(starts)
        latest = np.minimum(self._makespan(starts) - self.lengths, np.maximum(self.highs, starts))
        mirrored = yield from self._generate(self.backwards, -(starts + self.lengths), -latest)
        starts = yield from self._generate(self.forwards, -mirrored, self.lows)
        yield from self._offer(starts)
        return starts

    def _offer(self, starts: Ints) -> Iterator[Step]:
        if self._makespan(starts) >= self.shortest:
            return
        self.shortest, busy = self._makespan(starts), self.lengths > 0
        if (starts > self.highs).any():
            return
        holds = self.confirm(self.project.variables[busy], starts[busy])
        objective = self.network.objective_value() if holds and self.network.objective_var else 0
        if holds and objective < self.own_best:
            self.note_own(objective)
            yield Step.SOLUTION
        else:
            self.misses += 1
            self.has_given_up = self.misses >= MAX_MISSES

    def statistics(self) -> Counter[str]:
        return Counter({"SCHEDULES": self.schedules})


def serial_schedule_search(networks: Networks, settings: Settings) -> SerialScheduleSearch | None:
    project = project_of(networks.problem)
    return None if project is None else SerialScheduleSearch(networks.verifier(), settings, project)
