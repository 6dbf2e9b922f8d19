"""Sharing work among searches. It counts work, never seconds, so that a seed fixes all that happens."""

import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from xcsp_solver.engine.atoms import GE, make_atom
from xcsp_solver.engine.network import Extra, Network
from xcsp_solver.search.base import Search, Step
from xcsp_solver.search.knowledge import MAX_SHARED_GLUE, Knowledge, root_minimum
from xcsp_solver.search.listener import Listener, Progress
from xcsp_solver.search.mac import MacSearch
from xcsp_solver.search.members import Role
from xcsp_solver.search.settings import Settings
from xcsp_solver.search.team import News, Team

TURN = 8_000_000  # a few hundredths of a second
EXCHANGE_TURNS = 8  # of one search, between two gatherings of its facts
BUILD_WORK = 1500  # for each variable, propagator, subscription and atom: about what Python takes to build it
TRANSLATION_SIZE = 2  # of a step that the model takes in Python, in those units
SOLUTION_WORK = 50_000
PROBING_AFTER, PROBING_WORK = 2000, 2 * TURN  # conflicts of MAC, and work
# A search's share grows by up to this factor while its turns find solutions or bounds.
PROGRESS_FACTOR, PROGRESS_MEMORY = 4.0, 0.93
STALE_FACTOR = 0.35  # for the searches that look for better solutions, once none has come for long
BOUND_PROGRESS = 0.5  # of the worth of a solution


@dataclass
class Member:
    role: Role
    share: float
    search: Search | None = None
    clock: float = 0.0  # its work over its share; the member that is furthest behind runs next
    progress: float = 0.0
    turns: int = 0
    solutions: int = 0
    known_cost: int | None = None
    known_facts: int = 0
    nogoods: list[list[int]] = field(default_factory=list)  # from the team, not yet added


class Schedule:
    def __init__(
        self,
        make_network: Callable[[bool, Extra | None], Network],
        roles: list[tuple[Role, float]],
        settings: Settings,
        sign: int,
        listener: Listener,
        team: Team | None,
    ) -> None:
        self.make_network, self.settings, self.listener, self.team = make_network, settings, listener, team
        self.members = [Member(role, share) for role, share in roles]
        self.searches: list[Search] = []
        self.known = Knowledge(sign)
        self.is_portfolio = len(roles) > 1 or team is not None
        self.work = self.improved_at = self.build_work = self.solutions = 0
        self.has_probed = not self.is_portfolio

    def run(self) -> bool:
        """True if the search was completed."""
        finished = False
        while not finished and not self.listener.should_stop():
            self._hear_team()
            member = min(filter(self._is_ready, self.members), key=lambda member: member.clock)
            search = member.search or self._start(member)
            finished = self.known.is_closed
            if search is not None and not finished:
                start = time.process_time()
                finished = self._take_turn(member, search)
                search.seconds += time.process_time() - start
            self._report(member.role.name)
            if self.listener.memory_is_short():
                self._shed_memory()
        return finished

    def _is_ready(self, member: Member) -> bool:
        """A further network is built only once the search so far has cost as much; from the third on, twice as much."""
        if member.search:
            return not member.search.has_given_up
        is_due = self.work >= min(len(self.searches), 2) * self.build_work
        return is_due and (self.known.cost is not None or not member.role.needs_solution)

    def _start(self, member: Member) -> Search | None:
        if not all(member.role.may_suit(search.network) for search in self.searches):
            self.members.remove(member)
            return None
        try:
            network = self.make_network(member.role.learns, member.role.extra)
            rank = self.team.rank if self.team else 0
            settings = replace(self.settings, seed=self.settings.seed + (rank << 32))
            member.search = member.role.make(network, settings)
        except MemoryError:
            if not self.searches:
                raise
        if member.search is None:
            self.members.remove(member)
            return None
        member.clock = min((other.clock for other in self.members if other.search and other is not member), default=0)
        e = network.engine
        size = e.variable_count + len(e.queue.slots) + len(e.queue.subscriptions) + e.clauses.top // 8
        size += TRANSLATION_SIZE * network.translation_steps
        self.build_work += BUILD_WORK * size
        self.searches.append(member.search)
        if not self.is_portfolio or self.settings.verbose:
            for line in member.search.describe():
                self.listener.comment(f"{member.role.name}: {line}")
        return member.search

    def _take_turn(self, member: Member, search: Search) -> bool:
        e = search.network.engine
        start, solutions, step = e.work, member.solutions, Step.SOLUTION
        self._tell(member, search)
        if not self.has_probed and type(search) is MacSearch and search.state.conflicts >= PROBING_AFTER:
            self.has_probed = True
            self._publish(member, search.probe(PROBING_WORK))
        end = e.work + TURN
        while step is Step.SOLUTION and e.work < end:
            step = search.advance(end - e.work)
            if step is Step.SOLUTION and self._take_solution(member, search.network):
                return True
        progress = float(member.solutions > solutions)
        if step is Step.EXHAUSTED:
            self.known.bound = self.known.cost
            return True
        if self._take_bound(search.network):
            progress = max(progress, BOUND_PROGRESS)
        member.turns += 1
        if self.is_portfolio and member.turns % EXCHANGE_TURNS == 1:
            self._exchange(member, search.network)
        member.progress = max(PROGRESS_MEMORY * member.progress, progress)
        member.clock += (e.work - start) / self._share(member, search)
        self.work += e.work - start
        return self.known.is_closed

    def _share(self, member: Member, search: Search) -> float:
        share = member.share * search.promise() * PROGRESS_FACTOR**member.progress
        if member.role.is_primal and self.known.cost is not None:
            share *= min(max(2 * (self.improved_at + 10 * TURN) / (self.work + 1), STALE_FACTOR), 1)
        return share

    def _tell(self, member: Member, search: Search) -> None:
        known, network = self.known, search.network
        if known.solution is not None and known.cost is not None and member.known_cost != known.cost:
            member.known_cost = known.cost
            search.adopt_solution(known.solution, known.goal_value(network, known.cost))
        if not search.takes_facts:
            return
        facts, member.known_facts = known.facts[member.known_facts :], len(known.facts)
        if network.goal and known.bound is not None:
            least = known.goal_value(network, known.bound)
            if least > root_minimum(network.engine, network.goal.variable):
                facts.append(make_atom(network.goal.variable, GE, least))
        if facts:
            search.add_root_facts(facts)
        if member.nogoods:
            search.add_nogoods(member.nogoods, MAX_SHARED_GLUE + 1)
            member.nogoods = []

    def _take_solution(self, member: Member, network: Network) -> bool:
        """True if nothing more is wanted."""
        values = network.solution()
        self.solutions += 1
        if network.goal is None:
            self.listener.solution(values, None)
            return True
        network.engine.work += SOLUTION_WORK + 2 * len(values)
        cost = network.goal.cost(network.objective_value())
        if self.known.improve(values, self.known.sign * cost):
            member.known_cost, member.solutions = self.known.cost, member.solutions + 1
            self.improved_at = self.work
            self.listener.solution(values, cost)
            self._send(News(solution=values, cost=self.known.cost))
        return self.known.is_closed

    def _take_bound(self, network: Network) -> bool:
        if network.goal is None:
            return False
        bound = self.known.sign * network.goal.cost(root_minimum(network.engine, network.goal.variable))
        if higher := self.known.raise_bound(bound):
            self._send(News(bound=self.known.bound))
        return higher

    def _publish(self, member: Member, facts: list[int]) -> None:
        self.known.facts += facts
        member.known_facts = len(self.known.facts)
        self._send(News(facts=facts))

    def _exchange(self, member: Member, network: Network) -> None:
        network.engine.work += 5 * (network.engine.variable_count + network.engine.trail.top)
        facts = self.known.gather_facts(network)
        member.known_facts = len(self.known.facts)
        self._send(News(facts=facts, nogoods=self.known.gather_nogoods(network) if self.team else []))

    def _send(self, news: News) -> None:
        if self.team:
            self.team.send(news)

    def _hear_team(self) -> None:
        for news in self.team.receive() if self.team else ():
            if news.solution is not None and news.cost is not None:
                self.improved_at = self.work if self.known.improve(news.solution, news.cost) else self.improved_at
            if news.bound is not None:
                self.known.raise_bound(news.bound)
            self.known.facts += news.facts
            for member in self.members:
                if member.search and member.search.takes_facts:
                    member.nogoods += news.nogoods

    def _shed_memory(self) -> None:
        self.members = [member for member in self.members if member.search or not self.searches]
        for search in self.searches:
            search.shed_memory()

    def _report(self, active: str) -> None:
        statistics: Counter[str] = Counter()
        for search in self.searches:
            statistics.update(search.statistics())
        bound = None if self.known.bound is None else self.known.sign * self.known.bound
        self.listener.progress(Progress(statistics, self.solutions, bound, active))
