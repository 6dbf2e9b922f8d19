"""Running the subsolvers of one worker in turns, and acting on what each turn finds.

The subsolver that is furthest behind its share runs next. Time is counted in work and never in seconds, so a seed fixes
the whole run.
"""

import gc
import math
import time
from dataclasses import replace

from xcsp_parser.errors import UnsupportedError
from xcsp_solver.engine.control import root_minimum
from xcsp_solver.engine.network import ObjectiveVariable
from xcsp_solver.portfolio.catalogue import HINT, Selection
from xcsp_solver.portfolio.exchange import Exchange
from xcsp_solver.portfolio.listener import Listener, Progress
from xcsp_solver.portfolio.shared_state import SharedState
from xcsp_solver.portfolio.stages import is_outgrown, next_stage
from xcsp_solver.portfolio.subsolvers import Pool, SearchFailed, Subsolver, one_search
from xcsp_solver.portfolio.team import Team, TeamMessage
from xcsp_solver.problem.atoms import LE, make_atom
from xcsp_solver.problem.errors import TooLarge, Unsatisfiable
from xcsp_solver.problem.far_values import far_values
from xcsp_solver.search.base import ImpossibleState, Search, Step
from xcsp_solver.search.facts import Facts, Strength
from xcsp_solver.search.mac.search import MacSearch
from xcsp_solver.search.networks import Networks
from xcsp_solver.settings import Settings

TURN = 8_000_000  # a few hundredths of a second
EXCHANGE_TURNS = 8  # of one search, between two gatherings of its facts
SOLUTION_WORK = 50_000
PROBING_AFTER, PROBING_WORK = 2000, 2 * TURN  # the root is probed after so many conflicts of MAC, for this work
# A new stage waits until the search has cost 4 times the building, and 1.3 times what it had when the root shrank.
STAGE_BUILDS, STAGE_DELAY = 4, 1.3
FAR_VALUES_WORTH_SHEDDING = 1 << 20  # 24 MB


def _free_searches() -> None:
    """Free the memory of retired searches, which hold reference cycles."""
    gc.unfreeze()
    gc.collect()


class Portfolio:
    def __init__(
        self, networks: Networks, kinds: Selection, settings: Settings, sign: int, listener: Listener, team: Team | None
    ) -> None:
        self.settings, self.listener = settings, listener
        if team:
            settings = replace(settings, seed=settings.seed + (team.rank << 32), rank=team.rank, team_size=team.size)
        self.pool = Pool(networks, kinds, settings, listener.comment)
        self.shared = SharedState(sign)
        if len(networks.problem.hint[0]):
            self.shared.hint = networks.problem.hint
        # Whether there is any other search, here or in another worker, to exchange facts with.
        self.exchanges_facts = sum(kind is not HINT for kind, _ in kinds) > 1 or team is not None
        self.solutions = 0
        self.exchange = Exchange(self.shared, self.pool, listener, team)
        self._presolve_at: float | None = None
        self.siblings = [self]  # the portfolios of this process
        self.has_probed = not self.exchanges_facts

    def run(self) -> bool:
        """True if the search was completed. A search that fails is dropped; if all do, the first error is raised."""
        while not self.listener.should_stop():
            if self.take_turn():
                return True
        return False

    def take_turn(self) -> bool:
        """Give the next subsolver one turn. True once the search is complete."""
        finished = ran_out = False
        self.exchange.hear_team()
        subsolver = self.pool.next_subsolver(self.shared.cost is not None)
        try:
            finished = self._run_subsolver(subsolver)
        except SearchFailed as failure:
            self.pool.drop(subsolver, failure.error)
            ran_out = isinstance(failure.error, MemoryError)
        except Unsatisfiable as error:
            finished = (self.shared.cost is None or not subsolver.stage.is_first) and self._conclude()
            if not finished:  # the first stage has a solution, so a network that denies it is wrong
                self.pool.drop(subsolver, error)
        if ran_out:
            _free_searches()
        self._report(subsolver.kind.name)
        if not finished and self.listener.memory_is_short():
            self._shed_memory()
        if finished and (objective_var := self.shared.doubtful_objective):
            raise TooLarge(objective_var.line)
        return finished

    def _run_subsolver(self, subsolver: Subsolver) -> bool:
        search = subsolver.search or self._start(subsolver)
        if search is None or self.shared.is_closed:
            return self.shared.is_closed
        self.pool.make_room(subsolver, search)
        start = time.process_time()
        finished = self._run_search(subsolver, search)
        search.seconds += time.process_time() - start
        return finished

    def _start(self, subsolver: Subsolver) -> Search | None:
        search = self.pool.start(subsolver)
        if search and (self.settings.verbose or not self.exchanges_facts):
            for line in search.describe():
                self.listener.comment(f"{subsolver.kind.name}: {line}")
        return search

    def _run_search(self, subsolver: Subsolver, search: Search) -> bool:
        start, cost, step = search.work, self.shared.cost, Step.SOLUTION
        with one_search():
            if not search.is_busy:
                self.exchange.tell(subsolver, search)
            if not self.has_probed and type(search) is MacSearch and search.state.conflicts >= PROBING_AFTER:
                self.has_probed = True
                self.exchange.publish(subsolver, search, search.probe(PROBING_WORK), [])
        end = search.work + TURN
        while step is Step.SOLUTION and search.work < end:
            with one_search():
                step = search.advance(end - search.work)
            if step is Step.SOLUTION and self._take_solution(subsolver, search):
                return True
        if step is Step.EXHAUSTED:
            if self._holds_best_solution(subsolver, search):
                raise ImpossibleState(f"{subsolver.kind.name} has ruled out a solution that it must keep")
            return self._conclude()
        self._take_bound(subsolver, search)
        subsolver.turns += 1
        self.exchange.post_messages(subsolver, search)
        if is_gathering := self.exchanges_facts and subsolver.turns % EXCHANGE_TURNS == 1:
            self.exchange.gather(subsolver, search)
        gain = None if cost is None else cost - (self.shared.cost or 0)
        self.pool.charge(subsolver, search, search.work - start, gain)
        if is_gathering and not self.shared.is_closed and self._presolve_is_due(subsolver, search):
            return self._presolve_again(subsolver, search)
        return self.shared.is_closed

    def _holds_best_solution(self, subsolver: Subsolver, search: Search) -> bool:
        """Whether its root still allows the best known solution, so that it cannot fail or prove a higher bound."""
        keeps_all = subsolver.stage.is_first and self.exchange.strength_of(subsolver, search) is Strength.EVERY_SOLUTION
        return keeps_all and self.shared.cost is not None

    def _conclude(self) -> bool:
        """Record that nothing better exists, and tell the other workers."""
        self.shared.bound = self.shared.bound if self.shared.doubtful_objective else self.shared.cost
        self.exchange.send(TeamMessage(bound=self.shared.bound))  # the others may be at work on this part
        return True

    def _take_solution(self, subsolver: Subsolver, search: Search) -> bool:
        """Report the solution that a search has stopped at. True if that ends the solve."""
        network = search.network
        values, objective = search.solution()
        values = subsolver.stage.restore(values)
        self.solutions += 1
        if network.objective_var is None:
            self.listener.solution(values, None)
            return True
        search.charge(SOLUTION_WORK + 2 * len(values))
        if objective <= -network.objective_var.saturation:
            raise TooLarge(network.objective_var.line)
        if objective >= network.objective_var.saturation:
            self._pass_over(subsolver, search, network.objective_var)
            return False
        cost = network.objective_var.cost(objective)
        if self.shared.improve(values, self.shared.sign * cost):
            subsolver.known_cost = self.shared.cost
            self.listener.solution(values, cost)
            self.exchange.send(TeamMessage(solution=values, cost=self.shared.cost))
        return self.shared.is_closed

    def _pass_over(self, subsolver: Subsolver, search: Search, objective_var: ObjectiveVariable) -> None:
        """Skip a solution whose cost has saturated, and ask for a lower one."""
        self.shared.passed_over = objective_var
        with one_search():
            below = make_atom(objective_var.index, LE, objective_var.saturation - 1)
            self.exchange.offer(subsolver, search, Facts(Strength.EVERY_BETTER, [below], []))

    def _take_bound(self, subsolver: Subsolver, search: Search) -> None:
        network, objective_var = search.network, search.network.objective_var
        if (
            objective_var is None
            or (least := root_minimum(network.engine, objective_var.index)) <= -objective_var.saturation
        ):
            return
        bound = self.shared.sign * objective_var.cost(min(least, objective_var.saturation))
        if self.shared.cost is not None and bound > self.shared.cost and self._holds_best_solution(subsolver, search):
            raise ImpossibleState(f"{subsolver.kind.name} has proved a bound past a solution that it must keep")
        if self.shared.raise_bound(bound):
            self.exchange.send(TeamMessage(bound=self.shared.bound))

    def _presolve_is_due(self, subsolver: Subsolver, search: Search) -> bool:
        """Whether to start a new stage. It waits a while after the root shrinks, since a proof often ends then."""
        pool, work = self.pool, self.pool.bandit.work
        moves_on = search.can_take(Strength.SOME_BEST) and subsolver.stage is pool.stage
        if not (moves_on and work >= STAGE_BUILDS * pool.build_work):
            return False
        if work < (self._presolve_at or 0) or not is_outgrown(subsolver.stage, search.network):
            return False
        if self._presolve_at is None:
            self._presolve_at = STAGE_DELAY * work
            return False
        return True

    def _presolve_again(self, subsolver: Subsolver, search: Search) -> bool:
        """Start a new stage from the root of this search. True if presolve completes the search."""
        try:
            stage, summary = next_stage(subsolver.stage, search.network, self.listener.comment)
        except Unsatisfiable:
            return self._conclude()
        except (MemoryError, UnsupportedError):
            self._presolve_at = math.inf
            return False
        self.listener.comment(f"presolve again: {summary}")
        self.pool.move_on(stage)
        self.shared.forget_facts()
        self._presolve_at, self.has_probed = None, True
        _free_searches()
        return False

    def _shed_memory(self) -> None:
        if far_values().count - far_values().kept < FAR_VALUES_WORTH_SHEDDING:
            self.pool.shed_memory()
            return
        # Atoms on far values lie anywhere in a search, so their table can go only with all the searches.
        for portfolio in self.siblings:
            portfolio.pool.start_anew()
            portfolio.shared.forget_facts()
        far_values().clear()
        _free_searches()

    def _report(self, active: str) -> None:
        bound = None if self.shared.bound is None else self.shared.sign * self.shared.bound
        self.listener.progress(Progress(self.pool.statistics(), self.solutions, bound, active))
