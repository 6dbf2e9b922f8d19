"""Large neighbourhood search (Shaw 1998), with adaptive sizes, on clause learning.

The objective's limit is only assumed, so the search can also walk among solutions of equal cost.
"""

from collections import Counter
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass

import numpy as np

from xcsp_solver.engine.atoms import LE, NE, make_atom
from xcsp_solver.engine.control import backtrack_to, impose, push_level, settle
from xcsp_solver.engine.network import Network
from xcsp_solver.engine.state import WIDE
from xcsp_solver.heuristics.parameters import integer
from xcsp_solver.jit import Ints
from xcsp_solver.search.base import PYTHON_STEP_WORK, Step
from xcsp_solver.search.learning import loop
from xcsp_solver.search.learning.driver import LearningDriver
from xcsp_solver.search.lns.candidates import candidate_sets
from xcsp_solver.search.lns.neighbourhoods import Dive, Graph, Orders, fix_until
from xcsp_solver.search.replay import fixed_values, known_values
from xcsp_solver.search.settings import Settings

CONFLICTS = integer("lns.conflicts", "50", "conflicts that a neighbourhood may take at first", low=1)

FIRST_SHARE = 0.15  # of the candidates, that is set free
SLOWEST_ADAPTATION = 0.05
STALE_ROUNDS = 300  # so many rounds without an improvement add the first budget of conflicts again
PLATEAU_AFTER = 20  # rounds without an improvement; then every other round looks for an equal solution
EASY_STREAK = 2
MEMORY = 0.97  # of an arm's record, at each of its rounds
EXPLORATION = 0.3
ORDER_WORK = 40  # per candidate


@dataclass
class Arm:
    """A kind of neighbourhood on one set of candidates."""

    name: str
    candidates: Ints
    is_candidate: np.ndarray
    order: Callable[[Ints, int], Ints]
    share: float = FIRST_SHARE
    rounds: int = 0
    improvements: int = 0
    gain: float = 0.0
    cost: float = 1.0
    work: int = 0

    def adapt(self, direction: int) -> None:
        step = 1 + max(1 / (1 + self.rounds) ** 0.5, SLOWEST_ADAPTATION)
        self.share = min(max(self.share * step**direction, 1 / len(self.candidates)), 1.0)

    def record(self, gain: int, work: int) -> None:
        self.rounds, self.improvements, self.work = self.rounds + 1, self.improvements + (gain > 0), self.work + work
        self.gain, self.cost = MEMORY * self.gain + gain**0.5, MEMORY * self.cost + work


class LnsSearch(LearningDriver):
    name = "lns"
    takes_facts = False  # they may rule out the solutions of equal cost

    def __init__(self, network: Network, settings: Settings) -> None:
        super().__init__(network, settings)
        self.generator = np.random.default_rng(settings.seed)
        self.first_budget = CONFLICTS.among(settings.parameters)
        self.arms: list[Arm] = []
        self.values = np.zeros(0, np.int64)
        self.best = self.stale_rounds = self.streak = 0

    @property
    def leap(self) -> int:
        """While rounds keep succeeding, they ask for this much more than the least improvement."""
        room = self.best - self.engine.domains[self.brancher.goal].low
        return max(min((1 << max(self.streak - EASY_STREAK, 0)) - 1, room // 2), 0)

    def adopt_solution(self, values: Ints, objective: int) -> None:
        if self.settle_root():
            self._move_to(*known_values(self.network, values), objective)

    def statistics(self) -> Counter[str]:
        return super().statistics() + Counter({"NEIGHBOURHOODS": sum(arm.rounds for arm in self.arms)})

    def remarks(self) -> list[str]:
        return [
            f"lns {arm.name} on {len(arm.candidates)} variables: {arm.rounds} rounds, "
            f"{arm.improvements} improvements, {arm.share:.0%} free"
            for arm in (self.arms if self.settings.verbose else ())
        ]

    def steps(self) -> Iterator[Step]:
        """A solution must have been adopted."""
        e = self.engine
        self.arms = self._make_arms()
        self.has_given_up = not self.arms
        while not self.exhausted:
            if self.arms:
                arm, work = self._choose_arm(), e.work
                gain = yield from self._round(arm)
                arm.record(gain, e.work - work)
            if e.work > e.work_limit or not self.arms:
                yield Step.PAUSED

    def _make_arms(self) -> list[Arm]:
        e, arms = self.engine, []
        graph = Graph(self.network.constraints, e.variable_count)
        self.dive = Dive(atoms=np.zeros(2 * e.variable_count, np.int64))
        for candidates in candidate_sets(self.network, self.values) if self.settle_root() else ():
            is_candidate = np.bincount(candidates, minlength=e.variable_count).astype(np.int8)
            orders = Orders(e, graph, candidates, self.generator).all()
            arms += [Arm(name, candidates, is_candidate, order) for name, order in orders.items()]
        return arms

    def _choose_arm(self) -> Arm:
        rates = np.array([arm.gain / arm.cost for arm in self.arms])
        if not rates.any() or self.generator.random() < EXPLORATION:
            return min(self.arms, key=lambda arm: arm.work)
        return self.arms[int(np.searchsorted(np.cumsum(rates), self.generator.random() * rates.sum())) % len(rates)]

    def _round(self, arm: Arm) -> Generator[Step, None, int]:
        """Returns by how much the objective fell."""
        self.stale_rounds += 1
        sideways = self.stale_rounds > PLATEAU_AFTER and self.stale_rounds % 2 == 0
        self.return_to_root()
        assumptions = self._neighbourhood(arm, self.best if sideways else self.best - 1 - self.leap, sideways)
        self.learner.follows_target = self.generator.random() < 0.5
        status = yield from self.run(assumptions, self.first_budget * (1 + self.stale_rounds // STALE_ROUNDS))
        if not sideways and self.streak <= EASY_STREAK:
            arm.adapt(-1 if status == loop.RUN_OVER else 1 if status == loop.ASSUMPTION_FAILED else 0)
        self.streak = self.streak + 1 if status == loop.SOLVED and not sideways else max(self.streak - 3, 0)
        if status != loop.SOLVED:
            return 0
        gain = self.best - self.network.objective_value()
        if gain >= 0:  # else a better one was adopted meanwhile
            self._move_to(*fixed_values(self.engine), self.best - gain)
        if gain > 0:
            yield Step.SOLUTION
        return max(gain, 0)

    def _neighbourhood(self, arm: Arm, limit: int, sideways: bool) -> list[int]:
        e, dive, goal = self.engine, self.dive, self.brancher.goal
        free = max(round(arm.share * len(arm.candidates)), 2)
        order = arm.order(self.values, free)
        e.work += 10 * PYTHON_STEP_WORK + ORDER_WORK * len(order)
        if not self.settle_root():
            return []
        demands = [(goal, LE, limit)]
        if sideways:
            x = int(order[-1])
            demands.append((x, LE, self.values[x] - 1) if e.domains[x].form == WIDE else (x, NE, self.values[x]))
        dive.candidates, dive.order, dive.count, dive.values = arm.is_candidate, order, len(order), self.values
        dive.guided, dive.atom_count = arm.name == "propagation", 0
        push_level(e)
        if all(impose(e, x, kind, int(value)) for x, kind, value in demands) and settle(e):
            fix_until(e, dive, free)
        backtrack_to(e, 0)
        return [make_atom(x, kind, int(value)) for x, kind, value in demands] + dive.atoms[: dive.atom_count].tolist()

    def _move_to(self, values: Ints, has_value: np.ndarray, objective: int) -> None:
        if objective < self.best or not len(self.values):
            self.stale_rounds = 0
        self.values, self.best = values, objective
        self.aim_at(values, has_value)
