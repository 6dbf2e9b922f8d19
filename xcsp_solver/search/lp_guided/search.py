"""Branch and cut inside clause learning: the linear relaxation is one more propagator, and also guides the decisions.

Each cycle has a short dive, rounds of cuts at the root, some RINS or RENS neighbourhoods, and a run of reliability
branching that is longer than the last.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np

from xcsp_solver.engine.encoder import Encoder
from xcsp_solver.engine.network import Network
from xcsp_solver.engine.propagation import wake
from xcsp_solver.engine.state import Engine
from xcsp_solver.jit import Ints, entry
from xcsp_solver.lp.bound import Relaxation
from xcsp_solver.lp.cuts.rounds import separate
from xcsp_solver.lp.linearise.builder import ATOM, VALUE
from xcsp_solver.lp.linearise.model import Model, model_of
from xcsp_solver.lp.simplex.dual import OPTIMAL, UNFINISHED
from xcsp_solver.problem.atoms import GE, LE, make_atoms
from xcsp_solver.problem.vectors import NONE
from xcsp_solver.search.base import PYTHON_STEP_WORK, Step
from xcsp_solver.search.learning import loop
from xcsp_solver.search.learning.activation import Activation
from xcsp_solver.search.learning.search import LearningSearch
from xcsp_solver.search.lp_guided.branching import Guide, advise
from xcsp_solver.search.lp_guided.neighbourhoods import Neighbourhoods
from xcsp_solver.search.networks import Networks
from xcsp_solver.search.prospects import progress_by_gap
from xcsp_solver.search.restarts import luby
from xcsp_solver.settings import Settings

# In conflicts. Runs are long, since a restart throws away a tree that the nogoods only partly remember.
FIRST_RUN, RUN_GROWTH, DIVE_CONFLICTS = 200, 1.2, 20
MODEL_WORK, ENTRY_WORK = 3_000_000, 190  # of building the relaxation, and for each of its entries and columns
SEPARATOR_WORK, SEPARATOR_WORK_PER_ENTRY = 1_000_000, 30
MAX_IDLE_ROUNDS, LEAST_GAIN = 10, 0.002  # of the gap
EXPLORING_FRACTION, EXPLORING_CONFLICTS, COLUMN_WORK = 0.4, 100, 100
FIRST_EXPLORING = 100_000_000
ROOT_PROGRESS = 0.02
CUT_FRACTION = 0.3  # of the work, for rounds of cuts that gain nothing


@entry
def _wake(e: Engine, propagator: int) -> None:
    wake(e, propagator)


class LpSearch(LearningSearch):
    name = "lp"

    def __init__(
        self, network: Network, settings: Settings, model: Model, relaxation: Relaxation, activation: Activation
    ) -> None:
        self.relaxation, self.solver, self.activation = relaxation, relaxation.solver, activation
        self.neighbourhoods, self._exploring_work = Neighbourhoods(relaxation, settings.seed), 0.0
        super().__init__(network, settings)
        self._shared_bounds = np.zeros_like(model.costs), model.columns.ranges
        self.guide = Guide(relaxation, self.learner.activity)
        self.learner.adviser, self.learner.advice = advise.address, self.guide.address
        self._propagator = int(np.flatnonzero(self.engine.queue.records.column("data") == relaxation.address)[0])
        self._idle_work = self._improved_at = 0
        self._explorations = count(1)

    def progress(self) -> float:
        """By its gap, which decides the size of its tree. It keeps a claim on time until the root's LP is solved."""
        return ROOT_PROGRESS if self.own_bound is None else progress_by_gap(self.relative_gap(self.own_bound))

    def describe(self) -> list[str]:
        return [f"{self.solver.pool.column_count} columns, {self.solver.pool.first_cut} rows"]

    def remarks(self) -> list[str]:
        lp = self.solver.lp
        cuts = np.count_nonzero(lp.sources[: lp.row_count] >= lp.pool.first_cut)
        remark = f"lp: {self.solver.simplex.iterations} pivots; {lp.row_count} rows in use, {cuts} of them cuts"
        return [remark] * self.settings.verbose

    def aim_at(self, values: Ints, has_value: np.ndarray) -> None:
        super().aim_at(values, has_value)
        self.learner.follows_target, self._improved_at = False, self.engine.work

    def steps(self) -> Iterator[Step]:
        yield from self._solve_root()
        for run in count():
            yield from self._descend(DIVE_CONFLICTS, dives=True)
            yield from self._cut_root()
            yield from self._explore()
            yield from self._descend(int(FIRST_RUN * RUN_GROWTH**run), dives=False)

    def root_facts(self) -> list[int]:
        """The bounds of columns that reduced costs and nogoods have tightened at the root since the last call."""
        p = self.relaxation
        kinds, subjects, bases = np.asarray(p.kinds), np.asarray(p.subjects), np.asarray(p.bases)
        floors, ceilings = np.array([p.cutter.floors, p.cutter.ceilings])
        is_atom, is_value = kinds == ATOM, kinds == VALUE
        is_shared = p.variables < self.network.shared_count
        risen, fallen = is_shared & (floors > self._shared_bounds[0]), is_shared & (ceilings < self._shared_bounds[1])
        self._shared_bounds = floors, ceilings
        lower, upper = risen & is_value, fallen & is_value
        facts = [subjects[risen & is_atom], subjects[fallen & is_atom] ^ 1]
        facts += [make_atoms(subjects[lower], GE, (bases + floors)[lower])]
        facts += [make_atoms(subjects[upper], LE, (bases + ceilings)[upper])]
        return np.concatenate(facts).tolist()

    def _descend(self, conflicts: int, dives: bool) -> Iterator[Step]:
        """One run of so many conflicts. It starts again after each solution, which may let the root fix more."""
        while self.settle_root():
            self.guide.dives, self.guide.branch = dives, NONE
            if (yield from self.run((), conflicts)) != loop.SOLVED:
                return
            yield from self._report_solution()
        yield Step.EXHAUSTED

    def _explore(self) -> Iterator[Step]:
        """Search neighbourhoods, for a fraction of the work that led to the best solution. A success renews that."""
        e, s = self.engine, self.learner
        while self._exploring_work < EXPLORING_FRACTION * min(e.work, FIRST_EXPLORING + 2 * self._improved_at):
            start = e.work
            yield from self._solve_root()
            if self.exhausted or self.solver.status != OPTIMAL:
                return
            atoms = self.neighbourhoods.atoms(np.asarray(s.target), np.asarray(s.has_target))
            e.work += 10 * PYTHON_STEP_WORK + COLUMN_WORK * self.solver.pool.column_count
            self.guide.dives, self.guide.branch = False, NONE
            conflicts = EXPLORING_CONFLICTS * luby(next(self._explorations))
            status = yield from self.run((self.activate(self.activation, atoms),), conflicts)
            self.neighbourhoods.adapt(-1 if status == loop.RUN_OVER else 1 if status == loop.ASSUMPTION_FAILED else 0)
            self._exploring_work += e.work - start
            if status == loop.SOLVED:
                self._exploring_work = 0
                yield from self._report_solution()
            self.deactivate(self.activation)

    def _solve_root(self) -> Iterator[Step]:
        """Return to the root and solve the LP there, unless the search ends first."""
        e, pivots = self.engine, NONE
        while not self.exhausted and pivots != self.solver.simplex.iterations:
            if e.work > e.work_limit:
                yield Step.PAUSED
            self.return_to_root()
            pivots = self.solver.simplex.iterations
            _wake(e, self._propagator)
            e.work += PYTHON_STEP_WORK
            if self.settle_root() and self.solver.status != UNFINISHED:
                self.own_bound = self.solver.objective + self.relaxation.constant
                return

    def _cut_root(self) -> Iterator[Step]:
        """Add rounds of cuts at the root, while they raise the bound."""
        e, pool, rounds, idle_rounds = self.engine, self.solver.pool, self.relaxation.rounds, 0
        work = SEPARATOR_WORK + SEPARATOR_WORK_PER_ENTRY * int(pool.starts[pool.first_cut])
        if self._idle_work > CUT_FRACTION * e.work:
            return
        yield from self._solve_root()
        while idle_rounds < MAX_IDLE_ROUNDS and not self.exhausted and self.solver.status == OPTIMAL:
            start, before = e.work, self.solver.objective
            self.solver.retire_columns()
            cuts = separate(rounds, rounds.count, work)
            yield from self._solve_root()
            gap = e.domains[self.relaxation.objective_variable].high - self.relaxation.constant - before
            if not cuts or self.solver.objective - before < LEAST_GAIN * max(gap, 1):
                idle_rounds += 1 if cuts else MAX_IDLE_ROUNDS
                self._idle_work += e.work - start


def lp_search(networks: Networks, settings: Settings) -> LpSearch | None:
    """The `lp` search, or None if the problem has no useful relaxation."""
    with networks.loading():
        model = model_of(networks.proving_problem)
    if model is None:
        return None
    relaxation, activation = Relaxation(model), Activation()
    networks.work += MODEL_WORK + ENTRY_WORK * (len(model.matrix.columns) + len(model.costs))

    def extend(enc: Encoder) -> None:
        enc.net.post(relaxation)
        activation.post(enc)

    return LpSearch(networks.build(True, extend), settings, model, relaxation, activation)
