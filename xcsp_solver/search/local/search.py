"""Local search in the portfolio: feasibility jump and simulated annealing take turns on one invariant graph.

The one that has reached the best point gets more of the work. The propagators confirm each solution.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import cycle

import numpy as np

from xcsp_solver.engine.control import contains_value
from xcsp_solver.engine.network import Network
from xcsp_solver.jit import Ints
from xcsp_solver.local.annealing import HOT_FRACTION, Annealer, anneal
from xcsp_solver.local.invariants import InvariantGraph
from xcsp_solver.local.lines import Tours, input_numbers, lines_of
from xcsp_solver.local.moves import OR_OPT, TWO_OPT
from xcsp_solver.local.translation import build_invariant_graph
from xcsp_solver.local.walker import Walker, go_to, reset_weights, start
from xcsp_solver.local.weighting import FeasibilityJump, jump
from xcsp_solver.problem.atoms import BEYOND
from xcsp_solver.problem.problem import Problem
from xcsp_solver.search.base import PYTHON_STEP_WORK, Step
from xcsp_solver.search.networks import Networks
from xcsp_solver.search.proposing import ProposingSearch
from xcsp_solver.search.room import spare_bytes
from xcsp_solver.settings import Settings
from xcsp_solver.structure.routes import greedy_tour, routes_of

GRAPH_WORK, NODE_WORK, ENTRY_WORK = 5_000_000, 4500, 200  # of building the graph
MOST_BYTES = 3 << 30  # for building it
MAX_REJECTIONS = 20
WARM_FRACTION, MOST_REHEATING = 0.65, 2  # of a cycle: the part that a reheating skips, and the work of all in a row
NEAR_VIOLATIONS = 4
FIRST_JUMP_WORK, WIDTHS = 10_000_000, (8, 40)
# The next work of feasibility jump, over that of a cycle of annealing: if it has reached the best point, and if not.
LEADING_RATIO, TRAILING_RATIO = 1.5, 0.2


class LocalSearch(ProposingSearch):
    name = "local"

    def __init__(self, network: Network, settings: Settings, problem: Problem, graph: InvariantGraph) -> None:
        super().__init__(network, settings)
        self.problem = problem
        self.g, self.inputs = graph, np.asarray(graph.variables, np.int64)
        numbers = input_numbers(problem, self.g.variables)
        self.walker = Walker(self.g, lines_of(problem, numbers), Tours(problem, numbers))
        operators = OR_OPT + 1 if len(self.walker.tours.firsts) else TWO_OPT
        self.annealer, self.jumper = Annealer(self.walker, operators), FeasibilityJump(self.walker, operators)
        self._told_violated = BEYOND
        self._known_values: Ints | None = None

    def steps(self) -> Iterator[Step]:
        e, w = self.engine, self.walker
        start(e, w, *np.zeros((2, self.g.node_count)))
        go_to(w, self._first_point())
        budget = FIRST_JUMP_WORK
        for self.jumper.width in cycle(WIDTHS):
            yield self._report()
            self._go_to_best_solution()
            before = self._best_score()
            yield from self._jump(budget)
            jumped, begun, cost = self._best_score(), e.work, self._best_cost()
            yield from self._anneal()
            ratio = LEADING_RATIO if before != jumped == self._best_score() else TRAILING_RATIO
            budget = max(round(ratio * (e.work - begun)), FIRST_JUMP_WORK)
            if self._best_cost() < BEYOND:
                yield from self._reheat(e.work - begun, cost - self._best_cost())
            self.annealer.lengthen()

    def _first_point(self) -> Ints:
        """Each input at its bound that is nearer to 0, but that the successors of a route form a tour if they can."""
        e, problem = self.engine, self.problem
        lows, highs = e.domains.column("low"), e.domains.column("high")
        values = np.where(np.abs(lows) <= np.abs(highs), lows, highs)
        for successors, first in routes_of(problem):
            tour = greedy_tour(problem, successors, first)
            is_allowed = [
                contains_value(e, x, value) for x, value in zip(successors.tolist(), tour.tolist(), strict=True)
            ]
            values[successors[is_allowed]] = tour[is_allowed]
            e.work += len(tour) * (PYTHON_STEP_WORK // 2 + len(tour))
        return values[self.inputs]

    def _best_score(self) -> tuple[int, int]:
        return self.walker.best_violated, BEYOND if self.walker.best_violated else self.walker.best_cost

    def _best_cost(self) -> int:
        """Of the solutions of any search, or BEYOND."""
        return min(self._best_score()[1], BEYOND if self.known_best is None else self.known_best)

    def _go_to_best_solution(self) -> None:
        w = self.walker
        if self._known_values is not None and self.known_best is not None and self.known_best < self._best_score()[1]:
            go_to(w, self._known_values)
        elif not w.best_violated:
            go_to(w, np.array(w.best))

    def _jump(self, budget: int) -> Iterator[Step]:
        end = self.engine.work + budget
        reset_weights(self.walker)
        while self.engine.work < end:
            jump(self.engine, self.jumper, self.turn)
            yield self._report()

    def _anneal(self) -> Iterator[Step]:
        w, a, is_over = self.walker, self.annealer, False
        reset_weights(w)
        while not is_over:
            if a.epoch < HOT_FRACTION * a.epochs:  # while hot, it may still be at another search's solution
                w.recent_cost = BEYOND
            is_over = anneal(self.engine, a, self.turn)
            if is_over or a.epoch >= HOT_FRACTION * a.epochs:
                self.note_own(w.recent_cost)
            yield self._report()

    def _reheat(self, cycle_work: int, cycle_gain: int) -> Iterator[Step]:
        """Repeat the cool end of the last cycle from the best solution, while that gains faster than the cycle did."""
        e, a, end = self.engine, self.annealer, self.engine.work + MOST_REHEATING * cycle_work
        while e.work < end:
            begun, cost = e.work, self._best_cost()
            self._go_to_best_solution()
            a.epoch, is_over = int(WARM_FRACTION * a.epochs), False
            while not is_over:
                is_over = anneal(e, a, self.turn)
                yield self._report()
            if (cost - self._best_cost()) * cycle_work <= cycle_gain * (e.work - begun):
                return

    def _report(self) -> Step:
        w = self.walker
        self.engine.work, self.g.work = self.engine.work + self.g.work, 0
        has_improved, w.has_improved = w.has_improved, False
        if not has_improved or (self.known_best is not None and w.best_cost >= self.known_best):
            return Step.PAUSED
        if not self.confirm(self.inputs, w.best, w.best_cost):
            w.best_violated, self.has_given_up = BEYOND, self.rejections > MAX_REJECTIONS
            return Step.PAUSED
        return Step.SOLUTION

    def adopt_solution(self, values: Ints, objective: int) -> None:
        super().adopt_solution(values, objective)
        self._known_values = values[self.inputs]

    def is_near(self) -> bool:
        return super().is_near() or (self.known_best is None and self.walker.best_violated <= NEAR_VIOLATIONS)

    def near_solution(self) -> tuple[Ints, Ints] | None:
        if self.walker.best_violated >= self._told_violated:
            return None
        self._told_violated = self.walker.best_violated
        return self.inputs, np.array(self.walker.best)

    def statistics(self) -> Counter[str]:
        return Counter({"MOVES": self.walker.moves})

    def describe(self) -> list[str]:
        return [f"{self.g.input_count} inputs, {self.g.node_count} nodes"]


def local_search(networks: Networks, settings: Settings) -> LocalSearch | None:
    with networks.loading():
        graph = build_invariant_graph(networks.problem, min(spare_bytes() / 2, MOST_BYTES))
    networks.work += GRAPH_WORK + ENTRY_WORK * sum(networks.problem.entry_counts())
    if graph is None:
        return None
    networks.work += NODE_WORK * graph.node_count
    return LocalSearch(networks.verifier(), settings, networks.problem, graph)
