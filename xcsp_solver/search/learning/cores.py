"""Core-guided search of a sum objective: OLL (Andres et al. 2012; Morgado, Dodaro and Marques-Silva 2014).

It uses stratification and hardening (Ansótegui et al. 2012), and delays its counters (Berg and Järvisalo 2017).
"""

from collections.abc import Generator, Iterator
from dataclasses import dataclass
from itertools import pairwise

from xcsp_solver.encode.encoder import Encoder
from xcsp_solver.engine.atoms import GE, LE, make_atom, negate
from xcsp_solver.engine.clauses import KEPT_FOR_GOOD
from xcsp_solver.engine.control import current_values
from xcsp_solver.problem.problem import BOOLEAN
from xcsp_solver.problem.totals import objective_terms
from xcsp_solver.search.base import Step
from xcsp_solver.search.learning import loop
from xcsp_solver.search.learning.driver import LearningDriver, Run
from xcsp_solver.search.learning.totalizer import OutOfVariables, Totalizer
from xcsp_solver.search.networks import Networks
from xcsp_solver.search.replay import fixed_values
from xcsp_solver.search.restarts import luby
from xcsp_solver.search.settings import Settings

MAX_TERM_VALUES = 2000  # each is a step that may need a core of its own
RUN_UNIT = 100
MAX_MINIMISED_CORE, MINIMISING_CONFLICTS = 40, 50
# Counting needs new 0/1 variables, and a built network cannot grow.
SPARE_PER_TERM, FEWEST_SPARE, MOST_SPARE = 12, 2000, 100_000
PENALTY_WORK = 60  # Python's time for one penalty in one round

Steps = Iterator[tuple[int, int]]  # atoms with their weights; each implies the one before


@dataclass
class Penalty:
    """The objective is at least the bound plus the weights of the penalties whose atom is true."""

    atom: int
    weight: int
    later: Steps | None  # they become penalties one by one, as the one before is found in a core


class CoreSearch(LearningDriver):
    name = "cores"

    def steps(self) -> Iterator[Step]:
        assert self.network.goal is not None
        self.goal = self.network.goal
        if not self.settle_root():
            return
        self.bound, self.spare = self.goal.constant, iter(self.goal.spare)
        self.penalties: list[Penalty] = []
        self.definitions: list[list[int]] = []
        for x, coefficient in zip(self.goal.terms.tolist(), self.goal.coefficients.tolist(), strict=True):
            self._add_term(x, coefficient)
        try:
            yield from self._relax()
        except OutOfVariables:
            self.has_given_up = True
            while True:
                yield Step.PAUSED

    def _add_term(self, x: int, coefficient: int) -> None:
        values = current_values(self.engine, x).tolist()[:: 1 if coefficient > 0 else -1]
        self.bound += coefficient * values[0]
        kind = GE if coefficient > 0 else LE
        self._reveal((make_atom(x, kind, value), coefficient * (value - last)) for last, value in pairwise(values))

    def _reveal(self, steps: Steps) -> None:
        if step := next(steps, None):
            self.penalties.append(Penalty(*step, steps))

    def _counting_steps(self, atoms: list[int], weight: int) -> Steps:
        counter = Totalizer(atoms)
        for count in range(2, len(atoms) + 1):
            yield counter.at_least(count, self.spare, self.definitions), weight

    def _relax(self) -> Iterator[Step]:
        least_weight = max((penalty.weight for penalty in self.penalties), default=1)
        delayed: list[Steps] = []
        while self._update_root():
            assumed = sorted((p for p in self.penalties if p.weight >= least_weight), key=lambda p: -p.weight)
            status = yield from self._solve(assumed)
            if status == loop.ASSUMPTION_FAILED:
                core = yield from self._minimised([assumed[i] for i in self.failed_assumptions()])
                delayed.append(self._pay(core))
            elif status == loop.SOLVED:
                values, has_value = fixed_values(self.engine)
                yield Step.SOLUTION
                self.aim_at(values, has_value)
                self.demand_better_than(int(values[self.goal.variable]))
                lighter = [penalty.weight for penalty in self.penalties if penalty.weight < least_weight]
                if not delayed and lighter:
                    least_weight = max(lighter) // 2 + 1
                while delayed:
                    self._reveal(delayed.pop())

    def _update_root(self) -> bool:
        """State the bound and the new counters, and rule out the penalties that would cost too much."""
        self.engine.work += PENALTY_WORK * len(self.penalties)
        room = self.engine.domains[self.goal.variable].high - self.bound if self.settle_root() else 0
        self.add_root_facts([negate(penalty.atom) for penalty in self.penalties if penalty.weight > room])
        self.penalties = [penalty for penalty in self.penalties if 0 < penalty.weight <= room]
        self.add_nogoods(self.definitions, KEPT_FOR_GOOD)
        self.definitions.clear()
        self.own_bound = self.bound
        self.impose(self.goal.variable, GE, self.bound)
        return not self.exhausted

    def _solve(self, assumed: list[Penalty]) -> Run:
        assumptions = [negate(penalty.atom) for penalty in assumed]
        status, runs = loop.RUN_OVER, 0
        while status == loop.RUN_OVER:
            runs += 1
            status = yield from self.run(assumptions, RUN_UNIT * luby(runs))
        return status

    def _minimised(self, core: list[Penalty]) -> Generator[Step, None, list[Penalty]]:
        needed: list[Penalty] = []
        untested = sorted(core, key=lambda penalty: -penalty.weight)
        while untested and 1 < len(needed) + len(untested) <= MAX_MINIMISED_CORE:
            tested = untested.pop()
            others = needed + untested
            status = yield from self.run([negate(penalty.atom) for penalty in others], MINIMISING_CONFLICTS)
            if status == loop.ASSUMPTION_FAILED:
                kept = set(self.failed_assumptions())
                untested = [penalty for i, penalty in enumerate(untested, len(needed)) if i in kept]
                needed = [penalty for i, penalty in enumerate(needed) if i in kept]
            else:
                needed.append(tested)
        return needed + untested

    def _pay(self, core: list[Penalty]) -> Steps:
        """One of these is true. Returns the penalties for more than one."""
        weight = min(penalty.weight for penalty in core)
        self.bound += weight
        self.definitions.append([negate(penalty.atom) for penalty in core])
        for penalty in core:
            penalty.weight -= weight
            if penalty.later is not None:
                self._reveal(penalty.later)
                penalty.later = None
        return self._counting_steps([penalty.atom for penalty in core], weight)


def _add_spare_variables(enc: Encoder) -> None:
    goal = enc.net.goal
    assert goal is not None
    goal.spare = enc.net.new_variables(min(FEWEST_SPARE + SPARE_PER_TERM * len(goal.terms), MOST_SPARE), BOOLEAN)


def core_search(networks: Networks, settings: Settings) -> CoreSearch | None:
    problem = networks.learning_problem
    terms = list(problem.memo(objective_terms, problem)[0].weights)
    if len(terms) <= 3 or problem.domains.sizes[terms].max() > MAX_TERM_VALUES:
        return None
    network = networks.build(True, _add_spare_variables)
    assert network.goal is not None
    sizes = network.engine.domains.column("size")[network.goal.terms]  # there, a wide domain has no holes
    return CoreSearch(network, settings) if 0 < sizes.max(initial=0) <= MAX_TERM_VALUES else None
