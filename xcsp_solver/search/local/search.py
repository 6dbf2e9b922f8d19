"""Local search as a member of the schedule: weighting and annealing take turns on one landscape."""

import os
from collections import Counter
from collections.abc import Iterator
from itertools import cycle

import numpy as np

from xcsp_solver.engine.atoms import BEYOND
from xcsp_solver.engine.network import Network
from xcsp_solver.jit import Ints
from xcsp_solver.problem.problem import Problem
from xcsp_solver.search.base import Step
from xcsp_solver.search.local.annealing import Annealer, anneal
from xcsp_solver.search.local.landscape import Landscape
from xcsp_solver.search.local.lines import Tours, input_numbers, lines_of
from xcsp_solver.search.local.moves import OR_OPT, TWO_OPT
from xcsp_solver.search.local.reading import build_landscape
from xcsp_solver.search.local.walker import Walker, go_to, reset_weights, start
from xcsp_solver.search.local.weighting import Weigher, weigh
from xcsp_solver.search.networks import Networks
from xcsp_solver.search.proposing import ProposingSearch
from xcsp_solver.search.settings import Settings

MAX_REJECTIONS = 20
NEAR_VIOLATIONS = 4
FIRST_WEIGHING, WIDTHS = 10_000_000, (8, 40)
MODE = os.environ.get("LS", "aw")


class LocalSearch(ProposingSearch):
    name = "local"

    def __init__(self, network: Network, settings: Settings, problem: Problem, landscape: Landscape) -> None:
        super().__init__(network, settings)
        self.g, self.inputs = landscape, np.asarray(landscape.variables, np.int64)
        numbers = input_numbers(problem, self.g.variables)
        self.walker = Walker(self.g, lines_of(problem, numbers), Tours(problem, numbers))
        shapes = OR_OPT + 1 if len(self.walker.tours.firsts) else TWO_OPT
        self.annealer, self.weigher = Annealer(self.walker, shapes), Weigher(self.walker, shapes)
        self._told_violated = BEYOND

    def steps(self) -> Iterator[Step]:
        e, w = self.engine, self.walker
        start(e, w, *np.zeros((2, self.g.node_count)))
        lows, highs = (e.domains.column(end)[self.inputs] for end in ("low", "high"))
        go_to(w, np.where(np.abs(lows) <= np.abs(highs), lows, highs))
        budget = FIRST_WEIGHING
        for self.weigher.width in cycle(WIDTHS):
            if "w" in MODE:
                self.weigher.width = int(os.environ.get("WIDTH", self.weigher.width))
                reset_weights(w)
                end = e.work + budget
                while e.work < end:
                    weigh(e, self.weigher, self.turn)
                    yield self._report()
                budget = budget * 3 // 2
            if "a" in MODE:
                reset_weights(w)
                begun = e.work
                while not anneal(e, self.annealer, self.turn):
                    yield self._report()
                budget = max(e.work - begun, FIRST_WEIGHING)

    def _report(self) -> Step:
        w = self.walker
        self.engine.work, self.g.work = self.engine.work + self.g.work, 0
        if not w.has_news:
            return Step.PAUSED
        w.has_news = False
        is_better = self.known_best is None or w.best_cost < self.known_best
        if is_better and not self.confirm(self.inputs, w.best, w.best_cost):
            w.best_violated, self.has_given_up = BEYOND, self.rejections > MAX_REJECTIONS
            return Step.PAUSED
        self.own_best = w.best_cost
        return Step.SOLUTION if is_better else Step.PAUSED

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

    def remarks(self) -> list[str]:
        a, s, w = self.annealer, self.weigher, self.walker
        shares = [np.round(m.shares, 2).tolist() for m in (a.seeds, a.shapes, a.chains, s.shapes, s.chains)]
        return [f"local {w.best_violated} {w.violated} {self.rejections} {s.steps} {shares}"] * bool(
            os.environ.get("DBG")
        )


def local_search(networks: Networks, settings: Settings) -> LocalSearch | None:
    landscape = build_landscape(networks.problem)
    if landscape is None:
        return None
    return LocalSearch(networks.build(learning=False), settings, networks.problem, landscape)
