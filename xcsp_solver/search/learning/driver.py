"""The base of the searches that learn clauses: runs under assumptions, restarts, and the deletion of nogoods."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from dataclasses import replace

import numpy as np

from xcsp_solver.engine.analysis.nogood import Nogood
from xcsp_solver.engine.analysis.reduction import reduce_nogoods
from xcsp_solver.engine.control import impose
from xcsp_solver.engine.network import Network
from xcsp_solver.engine.root_clauses import add_nogood_lists
from xcsp_solver.heuristics.brancher import Brancher
from xcsp_solver.jit import Ints
from xcsp_solver.parameters import integer, real
from xcsp_solver.problem.atoms import GE, LE
from xcsp_solver.problem.vectors import NONE
from xcsp_solver.search.base import PYTHON_STEP_WORK, Search, Step, UnsoundNogood, next_step
from xcsp_solver.search.learning import loop
from xcsp_solver.search.learning.activation import NO_ARCS, Activation
from xcsp_solver.search.learning.activity import Activity
from xcsp_solver.search.learning.state import Learner
from xcsp_solver.search.replay import known_values
from xcsp_solver.search.restarts import ENDLESS
from xcsp_solver.settings import Settings

DECAY = real("learning.decay", "0.95", "the share of its activity that an atom keeps at each conflict", 0.5, 1)
REDUCTION = integer("learning.reduction", "2000", "conflicts before learnt nogoods are first deleted", low=1)

REDUCTION_GROWTH = 0.05  # of the first interval, at each reduction
ATOMS_KEPT_WHEN_SHORT = 100_000

Run = Generator[Step, None, int]  # ends with a status of the loop


class LearningDriver(Search):
    """A subclass writes its strategy as the generator `steps`, which may find itself at the root after any yield."""

    def __init__(self, network: Network, settings: Settings) -> None:
        super().__init__(network, settings.seed)
        e, self.settings = self.engine, settings
        plain = settings if settings.heuristic else replace(settings, heuristic="dom/wdeg", solution_saving=True)
        self.brancher = Brancher(network, plain, objective_last=not settings.heuristic)
        self.learner = Learner(
            nogood=Nogood(e),
            activity=Activity(e, DECAY.among(settings.parameters)),
            brancher=self.brancher,
            follows_activity=settings.heuristic is None,
            target=np.zeros(e.variable_count, np.int64),
            has_target=np.zeros(e.variable_count, np.int8),
            assumption_at=np.zeros(0, np.int32),
            decisions=np.zeros(0, np.int64),
            is_halved=np.zeros(e.variable_count, np.int8),
            decided=NONE,
        )
        self.learner.make_room(e.trail.capacity)
        if objective_var := network.objective_var:
            gains = objective_var.terms[objective_var.coefficients < 0]
            np.asarray(self.learner.activity.phases)[gains] = e.domains.column("high")[gains]
        self.restarts = 0
        self._first_interval = self._interval = self._next_reduction = REDUCTION.among(settings.parameters)
        self.own_bound: float | None = None  # set by a search whose strength is bounding the objective
        self.best_objective: int | None = None
        self._first_bound = e.domains[objective_var.index].low if objective_var else 0
        self._steps = self._steps_to_proof()

    @abstractmethod
    def steps(self) -> Iterator[Step]: ...

    def _steps_to_proof(self) -> Iterator[Step]:
        """A strategy may return once the root is refuted. Only that is a proof."""
        yield from self.steps()
        if self.exhausted:
            yield Step.EXHAUSTED

    def advance(self, work: int) -> Step:
        self.engine.work_limit = min(self.engine.work + work, 2 * ENDLESS)
        step = Step.EXHAUSTED if self.exhausted else next_step(self._steps)
        if step is Step.EXHAUSTED and self.learner.has_debug_solution:
            raise UnsoundNogood("the search ended without the known solution")
        return step

    def run(self, assumptions: Sequence[int] | Ints, conflicts: int, least_conflicts: int = ENDLESS) -> Run:
        """One descent from the root. After `least_conflicts`, it also ends when the glue gets worse than usual."""
        e, s = self.engine, self.learner
        self._restart()
        s.assumptions, s.assumption_count, s.next_assumption = np.array(assumptions, np.int64), len(assumptions), 0
        s.run_end, s.early_end = s.conflicts + conflicts, s.conflicts + least_conflicts
        while not self.exhausted:
            status = loop.run_learning(e, s)
            if status == loop.OUT_OF_WORK:
                yield Step.PAUSED
            elif status == loop.NEEDS_ROOM:
                s.make_room(e.trail.capacity)
            elif status == loop.UNSOUND:
                raise UnsoundNogood(f"the nogood of conflict {s.conflicts} excludes the known solution")
            elif status == loop.REFUTED:
                self.exhausted = True
            else:
                return status
        return loop.REFUTED

    def deactivate(self, activation: Activation) -> None:
        """Retire the current activation literal. Call it before any run that does not assume it."""
        self.learner.activation = 0
        self.impose(activation.guard, GE, activation.number + 1)

    def activate(self, activation: Activation, atoms: Ints) -> int:
        """Return a new activation literal for these atoms. It must be the first assumption of a run."""
        s = self.learner
        self.deactivate(activation)
        s.activation = activation.hold(atoms, NO_ARCS)
        if s.has_debug_solution:
            s.debug_solution[activation.guard] = activation.number + 1
        return s.activation

    def take_hint(self, variables: Ints, values: Ints) -> None:
        self.return_to_root()
        np.asarray(self.learner.activity.phases)[variables] = values

    def failed_assumptions(self) -> list[int]:
        """Just after ASSUMPTION_FAILED: the positions of some assumptions that cannot all hold."""
        s = self.learner
        levels = np.asarray(s.nogood.times)[: s.nogood.size]
        return [s.next_assumption, *np.asarray(s.assumption_at)[levels].tolist()]

    def return_to_root(self) -> None:
        loop.jump_back(self.engine, self.learner, 0)

    def impose(self, x: int, kind: int, value: int) -> None:
        self.return_to_root()
        self.exhausted = self.exhausted or not impose(self.engine, x, kind, value)

    def add_nogoods(self, nogoods: list[list[int]], glue: int) -> None:
        self.exhausted = not (self.settle_root() and add_nogood_lists(self.engine, nogoods, glue))

    def adopt_solution(self, values: Ints, objective: int) -> None:
        if self.settle_root():
            self.aim_at(*known_values(self.network, values))
            self.demand_better_than(objective)

    def aim_at(self, values: Ints, has_value: np.ndarray) -> None:
        """Make a solution the target of the decisions."""
        s = self.learner
        np.asarray(s.target)[:], np.asarray(s.has_target)[:] = values, has_value
        s.has_target[self.brancher.objective_var] = 0
        s.follows_target = self.settings.solution_saving is not False
        self.brancher.note_solution(values, has_value)
        self.engine.work += 2 * len(values)

    def demand_better_than(self, objective: int) -> None:
        s, objective_var = self.learner, self.brancher.objective_var
        self.best_objective = objective
        s.has_debug_solution = s.has_debug_solution and s.debug_solution[objective_var] < objective
        self.impose(objective_var, LE, objective - 1)

    def relative_gap(self, bound: float) -> float:
        """Between a bound and the best cost, as a fraction of that cost or of all that there was to prove."""
        objective_var = self.network.objective_var
        if objective_var is None or self.best_objective is None:
            return 1
        cost = abs(objective_var.cost(self.best_objective) / objective_var.sign)
        return (self.best_objective - bound) / max(self.best_objective - self._first_bound, cost, 1)

    def shed_memory(self) -> None:
        if self.settle_root():
            reduce_nogoods(self.engine, ATOMS_KEPT_WHEN_SHORT)

    def statistics(self) -> Counter[str]:
        return Counter({"NODES": self.learner.nodes, "CONFLICTS": self.learner.conflicts, "RESTARTS": self.restarts})

    def _restart(self) -> None:
        s = self.learner
        self.engine.work += PYTHON_STEP_WORK
        self.return_to_root()
        if s.nodes:
            self.restarts += 1
            if not s.follows_activity:
                self.brancher.restart()
        if s.conflicts >= self._next_reduction and self.settle_root():
            reduce_nogoods(self.engine)
            self._interval += round(REDUCTION_GROWTH * self._first_interval)
            self._next_reduction = s.conflicts + self._interval
