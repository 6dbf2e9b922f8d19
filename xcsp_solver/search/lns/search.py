"""Large neighbourhood search (Shaw 1998), with simulated annealing around it.

A round fixes most of the current solution and searches the rest for a few conflicts. Some rounds demand a better
solution. The others force one variable to change, and accept a solution that is as good or, by the temperature, a
little worse. The walk first descends, tier by tier, and then anneals in cycles that grow longer.
"""

from collections import Counter
from collections.abc import Callable, Generator, Iterator
from typing import cast

import numpy as np

from xcsp_solver.engine.encoder import Encoder
from xcsp_solver.engine.network import Network
from xcsp_solver.jit import Ints
from xcsp_solver.parameters import integer
from xcsp_solver.problem.atoms import BEYOND
from xcsp_solver.problem.problem import Problem
from xcsp_solver.problem.vectors import NOTHING, sorted_set
from xcsp_solver.search.base import Step
from xcsp_solver.search.facts import Strength
from xcsp_solver.search.learning import loop
from xcsp_solver.search.learning.activation import Activation
from xcsp_solver.search.learning.driver import LearningDriver
from xcsp_solver.search.lns.aims import post_aims
from xcsp_solver.search.lns.batches import Batches
from xcsp_solver.search.lns.candidates import candidate_sets
from xcsp_solver.search.lns.constructions import Constructions
from xcsp_solver.search.lns.context import Neighbourhood, NeighbourhoodContext
from xcsp_solver.search.lns.dives import ANY, Diver, Plan, next_decision
from xcsp_solver.search.lns.neighbourhoods import arrays, crossover, graph, matrices, plain, routes, schedules
from xcsp_solver.search.lns.plans import LONG_DIVE, SHORT_DIVE, dives, plans
from xcsp_solver.search.lns.pool import Solution
from xcsp_solver.search.lns.rounds import Batch
from xcsp_solver.search.lns.temperature import Temperature
from xcsp_solver.search.networks import Networks
from xcsp_solver.search.prospects import Freshness
from xcsp_solver.search.replay import fixed_values, known_values
from xcsp_solver.settings import Settings
from xcsp_solver.structure.resources import resources_of
from xcsp_solver.structure.routes import routes_of

CONFLICTS = integer("lns.conflicts", "50", "conflicts that a round may take; most rounds get fewer", low=1)

KINDS: list[Callable[[NeighbourhoodContext], Iterator[Neighbourhood]]] = [
    arrays.neighbourhoods,
    graph.neighbourhoods,
    matrices.neighbourhoods,
    plain.neighbourhoods,
    routes.neighbourhoods,
    schedules.neighbourhoods,
]

PATIENCE = 100  # rounds without an improvement, after which a descent ends
FIRST_CYCLE, CYCLE_GROWTH = 300, 1.3  # in rounds
COOLING = 0.05  # of the fraction of uphill rounds, over a cycle
CROSSOVERS = 4  # batches after each cycle, on each set of candidates
HOME_PROBABILITY = 0.6  # that a cycle that has ended worse is followed by one from the best solution
STUCK_CYCLES = 2  # after so many without a new best solution, it starts afresh
FIRST_WEIGHT = 3  # of a neighbourhood that goes first; the others have 1
FRESH_PROGRESS = 0.1  # just after the best cost has fallen


class LnsSearch(LearningDriver):
    name = "lns"
    takes, seeks_better = Strength.EVERY_SOLUTION, False  # it moves among equal solutions, and worse ones
    shares_nogoods = False  # those of a round hold only within it

    def __init__(
        self, network: Network, settings: Settings, problem: Problem, activation: Activation, aims: list[int]
    ) -> None:
        super().__init__(network, settings)
        self.generator, batch = np.random.default_rng(settings.seed), Batch(self.engine, self.learner, aims[-1])
        self.current, self.best, self.freshness = batch.current, batch.best, Freshness()
        self.context = NeighbourhoodContext(network, problem, self.generator, np.asarray(self.current.values))
        self.batches = Batches(self.context, batch, activation, CONFLICTS.among(settings.parameters))
        self.tiers = [Temperature(aim, self.generator) for aim in aims]
        self.tier = self.tiers[-1]  # the one that it is working on
        self.diver = Diver(self.learner, aims[-1])
        self.constructions, self._is_constructing = Constructions(network), False
        self.known = BEYOND  # the best objective that the portfolio knows of
        self._unshared: list[Solution] = []

    @property
    def is_busy(self) -> bool:
        return self.batches.is_playing or self._is_constructing

    def progress(self) -> float:
        return 1 if self._is_constructing else FRESH_PROGRESS * self.freshness.at(self.work, self.known)

    def solution(self) -> tuple[Ints, int]:
        return np.array(self.best.values[: self.network.shared_count]), self.best.objective

    def return_to_root(self) -> None:
        self.batches.abandon()
        super().return_to_root()

    def take_hint(self, variables: Ints, values: Ints) -> None:
        np.asarray(self.diver.hints)[variables] = values

    def adopt_solution(self, values: Ints, objective: int) -> None:
        if self.settle_root():
            self.known, self.learner.run_end = objective, 0  # which ends a dive
            self._consider(Solution(objective, *known_values(self.network, values)))

    def _consider(self, solution: Solution) -> None:
        """Take a better solution from outside the walk. The walk moves there, unless it is ahead on its own tier."""
        if solution.objective >= self.best.objective:
            return
        self.best.become(solution)
        if self.tier is self.tiers[-1] or solution.values[self.tier.aim] <= self._cost():
            self.current.become(solution)

    def messages(self) -> Iterator[tuple[str, object]]:
        """The solutions at which its cycles have ended, for the pools of the other workers."""
        while self._unshared:
            solution = self._unshared.pop()
            yield self.name, (solution.objective, solution.values[: self.network.shared_count])

    def read_message(self, message: object) -> None:
        objective, values = cast(tuple[int, Ints], message)
        if self.settle_root():
            self.context.pool.add(Solution(objective, *known_values(self.network, values)))

    def statistics(self) -> Counter[str]:
        return super().statistics() + Counter({"NEIGHBOURHOODS": self.batches.rounds})

    def remarks(self) -> list[str]:
        choices = self.batches.neighbourhoods, self.batches.repairs
        return [f"lns {line}" for each in choices for line in each.describe() if self.settings.verbose]

    def steps(self) -> Iterator[Step]:
        yield from self._find_solution()
        if not self.settle_root():
            return
        self._add_neighbourhoods()
        if not self.batches.neighbourhoods.options:
            yield from self.give_up()
        yield from self._descend(self.tiers)
        self.context.pool.add(self.current.saved())
        length = float(max(FIRST_CYCLE, self.batches.rounds // 2))
        stuck = 0
        while not self.exhausted:
            best = self.best.objective
            if stuck >= STUCK_CYCLES:
                yield from self._start_afresh()
            for number in reversed(range(len(self.tiers))):
                yield from self._cycle(number, length)
            stuck = stuck % STUCK_CYCLES + 1 if self.best.objective == best else 0
            length *= CYCLE_GROWTH

    def _start_afresh(self) -> Iterator[Step]:
        """Move to a random solution, if one is easy to find, and descend from there."""
        variables = self.generator.permutation(next(iter(self.context.candidate_sets.values()), lambda: NOTHING)())
        if (yield from self._run_dive(Plan(variables, value=ANY), LONG_DIVE)):
            yield from self._descend(self.tiers)

    def _find_solution(self) -> Iterator[Step]:
        """Dive until some search has a solution."""
        for plan, conflicts in dives(self.diver, plans(self.network, routes_of(self.context.problem), self.generator)):
            if self.best.objective < BEYOND or self.exhausted:
                return
            start = self.work
            if not (yield from self._run_dive(plan, conflicts)):
                self.constructions.note_other_work(self.work - start)
                yield from self._construct()

    def _construct(self) -> Iterator[Step]:
        """Try the greedy constructions that are due."""
        while plan := self.constructions.next_due():
            start, self._is_constructing = self.work, True
            self.return_to_root()
            np.asarray(self.learner.activity.phases)[:] = self.diver.hopes
            if not (yield from self._run_dive(plan, SHORT_DIVE, self.best.objective)):
                self.constructions.note_failure(self.work - start)
            self._is_constructing = False
            yield Step.PAUSED
            if self.best.objective == BEYOND:  # the other dives are as likely to find a first solution
                return

    def _run_dive(self, plan: Plan, conflicts: int, cutoff: int = BEYOND) -> Generator[Step, None, bool]:
        """True if it has found a solution below the cutoff, which is then the current one."""
        s = self.learner
        if not self.settle_root():
            return False
        self.diver.follow(self.engine, plan, cutoff)
        s.adviser, s.advice, s.backtracks, s.follows_target = next_decision.address, self.diver.address, False, False
        status = yield from self.run((), conflicts)
        s.adviser = 0
        if status != loop.SOLVED or self.network.objective_value() >= cutoff:
            return False
        self.current.become(solution := Solution(self.network.objective_value(), *fixed_values(self.engine)))
        self.return_to_root()
        self._consider(solution)
        yield from self._report()
        return True

    def _add_neighbourhoods(self) -> None:
        self.context.candidate_sets = candidate_sets(self.context)
        found = [one for kind in KINDS for one in kind(self.context)]
        for one in sorted(found, key=lambda one: not one.goes_first):
            self.batches.neighbourhoods.add(one, FIRST_WEIGHT if one.goes_first else 1)

    def _cycle(self, number: int, length: float) -> Iterator[Step]:
        """Anneal on one tier and descend. Recombine the result with the pool, and choose the next start."""
        self.tier = tier = self.tiers[number]
        begun, before, pool = self.batches.rounds, self._cost(), self.context.pool
        while self.batches.rounds < begun + length and self._can_improve():
            yield from self._play(tier.peak * COOLING ** ((self.batches.rounds - begun) / length))
        yield from self._descend([tier])
        tier.end_cycle(self._cost() - before)
        if self._cost() < before or tier is self.tiers[-1]:
            yield from self._descend(self.tiers[number + 1 :])
            self._unshared = [self.current.saved()]
            pool.add(self._unshared[0])
            for neighbourhood in [*crossover.neighbourhoods(self.context)] * CROSSOVERS:
                yield from self._play(0, neighbourhood)
        if self.current.objective > self.best.objective:
            goes_home = self.generator.random() < HOME_PROBABILITY
            self.current.become(self.best.saved() if goes_home else pool.draw(self.generator))
        yield Step.PAUSED

    def _descend(self, tiers: list[Temperature]) -> Iterator[Step]:
        """A heavy tier is left as soon as a gain on it has cost more than it brought."""
        for self.tier in tiers:
            end, start = self.batches.rounds + PATIENCE, self.current.saved()
            while self.batches.rounds < end and self._can_improve():
                before = self._cost()
                yield from self._play(0)
                if self._cost() < before and self.current.objective > start.objective:
                    self.current.become(min(start, self.best.saved(), key=lambda solution: solution.objective))
                    break
                end = self.batches.rounds + PATIENCE if self._cost() < before else end

    def _play(self, uphill: float, neighbourhood: Neighbourhood | None = None) -> Iterator[Step]:
        """One batch. The turn ends before another would cross its limit, since news can be taken only between two."""
        yield from self._construct()
        e, start, limit = self.engine, self.engine.work, self.engine.work_limit
        if self.settle_root():
            yield from self.batches.play(self.tier, uphill, neighbourhood)
            self.constructions.note_other_work(e.work - start)
            yield from self._report()
            if 2 * e.work - start > limit:
                yield Step.PAUSED

    def _report(self) -> Iterator[Step]:
        if self.best.objective < self.known:
            self.known = self.best.objective
            yield Step.SOLUTION

    def _cost(self) -> int:
        return int(self.current.values[self.tier.aim])

    def _can_improve(self) -> bool:
        return not self.exhausted and self._cost() > self.engine.domains[self.tier.aim].low


def lns_search(networks: Networks, settings: Settings) -> LnsSearch:
    resources = resources_of(networks.problem)
    starts = sorted_set(np.concatenate([NOTHING, *(resource.starts for resource in resources)], axis=None))
    lengths = sorted_set(np.concatenate([NOTHING, *(resource.lengths for resource in resources)], axis=None))
    activation, aims = Activation(starts, lengths), list[int]()

    def extend(enc: Encoder) -> None:
        activation.post(enc)
        aims.extend(post_aims(enc))

    return LnsSearch(networks.build(True, extend, proves=False), settings, networks.problem, activation, aims)
