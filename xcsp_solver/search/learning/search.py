"""The `learning` search: lazy clause generation with restarts, and branch and bound on a COP."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from xcsp_solver.engine.control import root_minimum
from xcsp_solver.engine.network import Network
from xcsp_solver.problem.atoms import GE, LE, make_atom, make_atoms
from xcsp_solver.problem.roles import UNUSED
from xcsp_solver.search.base import Step, UnsoundNogood
from xcsp_solver.search.learning import loop
from xcsp_solver.search.learning.driver import LearningDriver
from xcsp_solver.search.learning.probing import ObjectiveProbe
from xcsp_solver.search.prospects import UNSOLVED_PROGRESS, Trend, progress_by_glue
from xcsp_solver.search.replay import fixed_values
from xcsp_solver.search.restarts import ENDLESS, luby, make_schedule
from xcsp_solver.settings import Settings

# Phases of restarts by glue and by the Luby sequence take turns, and grow (Oh 2015).
FIRST_PHASE, PHASE_GROWTH = 2000, 1.3
SHORTEST_RUN, LONGEST_GLUE_RUN, LUBY_UNIT = 20, 2000, 100
PROBE_CONFLICTS = 300


class LearningSearch(LearningDriver):
    name = "learning"

    def __init__(self, network: Network, settings: Settings) -> None:
        super().__init__(network, settings)
        self.glue_trend = Trend()
        given = (settings.restarts, settings.restart_cutoff, settings.restart_factor)
        self.schedule = make_schedule(network, settings, self.brancher) if any(given) or settings.heuristic else None
        if self.schedule:
            self.schedule.unit = "conflicts"
        if settings.debug_solution is not None:  # now, before another search's solution can rule it out
            self.engine.work_limit = ENDLESS
            list(self._take_debug_solution(np.array(settings.debug_solution, np.int64)))

    def describe(self) -> list[str]:
        branching = self.brancher.describe() if self.settings.heuristic else ["branching by the activity of atoms"]
        return [*branching, self.schedule.describe() if self.schedule else "restarts by glue and by Luby in turn"]

    def progress(self) -> float:
        """On a COP it is the main search for a first solution, and after that judged as a prover."""
        if self.best_objective is None:
            return 0 if self.network.objective_var is None else UNSOLVED_PROGRESS
        glue, gap = self.learner.usual_glue, self.relative_gap(root_minimum(self.engine, self.brancher.objective_var))
        return progress_by_glue(glue, self.glue_trend.change(self.work, glue), gap)

    def remarks(self) -> list[str]:
        return self.brancher.remarks()

    def steps(self) -> Iterator[Step]:
        s, objective_var, probe = self.learner, self.brancher.objective_var, ObjectiveProbe()
        for most, least in self.run_lengths():
            if not self.settle_root():
                return
            limit = probe.next_limit(self.engine.domains[objective_var]) if self.brancher.has_solution else None
            before = s.conflicts
            if limit is None:
                status = yield from self.run((), most, least)
            else:
                status = yield from self.run((make_atom(objective_var, LE, limit),), PROBE_CONFLICTS)
            if status == loop.SOLVED:
                probe.note_solution(s.conflicts - before)
                yield from self._report_solution()
            elif status == loop.ASSUMPTION_FAILED and limit is not None:
                probe.note_refutation()
                self.impose(objective_var, GE, limit + 1)
            else:
                probe.note_unfinished_run()

    def _report_solution(self) -> Iterator[Step]:
        values, has_value = fixed_values(self.engine)
        yield Step.SOLUTION
        assert self.network.objective_var is not None, "enumeration is left to MAC"
        self.aim_at(values, has_value)
        self.demand_better_than(int(values[self.network.objective_var.index]))

    def run_lengths(self) -> Iterator[tuple[int, int]]:
        """The most conflicts of each run, and those after which its glue may end it."""
        while self.schedule:
            yield self.schedule.next_cutoff(), ENDLESS
        s, luby_runs = self.learner, count(1)
        for phase in count():
            end = s.conflicts + FIRST_PHASE * PHASE_GROWTH ** (phase // 2)
            while s.conflicts < end:
                yield (LUBY_UNIT * luby(next(luby_runs)), ENDLESS) if phase % 2 else (LONGEST_GLUE_RUN, SHORTEST_RUN)

    def _take_debug_solution(self, values: np.ndarray) -> Iterator[Step]:
        """Extend a solution to the auxiliary variables, and from then on check every nogood against it."""
        used = np.flatnonzero(self.network.roles[: len(values)] != UNUSED)
        atoms = np.append(make_atoms(used, GE, values[used]), make_atoms(used, LE, values[used]))
        status = yield from self.run(atoms, ENDLESS)
        if status != loop.SOLVED:
            raise UnsoundNogood("the network excludes the known solution")
        s, phases = self.learner, self.learner.activity.phases.copy()
        s.debug_solution, objective_var = fixed_values(self.engine)[0], self.network.objective_var
        # A solution whose cost saturates is rightly excluded, so it is not checked.
        s.has_debug_solution = (
            objective_var is None or int(s.debug_solution[objective_var.index]) < objective_var.saturation
        )
        self.return_to_root()
        np.asarray(s.activity.phases)[:] = phases  # or the search would walk straight to it
