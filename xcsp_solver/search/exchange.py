"""Passing on what a search has found out, to the others of its schedule and to the team."""

from dataclasses import replace

from xcsp_solver.engine.atoms import GE, make_atom
from xcsp_solver.search.base import Search
from xcsp_solver.search.knowledge import MAX_SHARED_GLUE, Knowledge, root_minimum
from xcsp_solver.search.listener import Listener
from xcsp_solver.search.roster import Member, Roster, one_search
from xcsp_solver.search.team import News, Team


class Exchange:
    """The team has only the first stage in common. From a later one, only solutions and bounds reach it."""

    def __init__(self, known: Knowledge, roster: Roster, listener: Listener, team: Team | None) -> None:
        self.known, self.roster, self.listener, self.team = known, roster, listener, team

    def tell(self, member: Member, search: Search) -> None:
        """All that is news to it."""
        known, network = self.known, search.network
        if known.solution is not None and known.cost is not None and member.known_cost != known.cost:
            member.known_cost = known.cost
            if not known.saturates(network, known.cost):
                search.adopt_solution(known.solution, known.goal_value(network, known.cost))
        if known.solution is None and known.hint is not None and member.known_hint is not known.hint:
            member.known_hint = known.hint
            search.take_hint(*known.hint)
        letters, member.letters = member.letters, []
        for letter in letters:
            search.read_letter(letter)
        if search.takes_facts:
            self._tell_facts(member, search)

    def _tell_facts(self, member: Member, search: Search) -> None:
        known, network, facts = self.known, search.network, []
        if member.stage is self.roster.stage:
            facts, member.known_facts = known.facts[member.known_facts :], len(known.facts)
        if network.goal and known.bound is not None:
            least = min(known.goal_value(network, known.bound), network.goal.trust)
            if least > max(root_minimum(network.engine, network.goal.variable), -network.goal.trust):
                facts.append(make_atom(network.goal.variable, GE, least))
        if facts:
            search.add_root_facts(facts)
        if member.nogoods:
            search.add_nogoods(member.nogoods, MAX_SHARED_GLUE + 1)
            member.nogoods = []

    def gather(self, member: Member, search: Search) -> None:
        network = search.network
        network.engine.work += 5 * (network.engine.variable_count + network.engine.trail.top)
        self.known.hint = search.near_solution() or self.known.hint
        if member.stage is self.roster.stage:
            facts = self.known.gather_facts(network) + search.root_facts()
            self.publish(member, facts, self.known.gather_nogoods(network) if self.team else [])

    def publish(self, member: Member, facts: list[int], nogoods: list[list[int]]) -> None:
        if member.known_facts == len(self.known.facts):
            member.known_facts += len(facts)
        self.known.facts += facts
        if member.stage.is_first:
            self.send(News(facts=facts, nogoods=nogoods))

    def post_letters(self, member: Member, search: Search) -> None:
        with one_search():
            letters = [*search.letters()] if self.team and member.stage.is_first else []
        if letters:
            self.roster.deliver(letters, member)
            self.send(News(letters=letters))

    def send(self, news: News) -> None:
        if self.team and self.known.doubtful_goal:  # these rule out solutions that nobody has beaten
            self.team.send(replace(news, facts=[], nogoods=[], letters=[]))
        elif self.team:
            self.team.send(news)

    def hear_team(self) -> bool:
        """True if it has told of a better solution."""
        cost = self.known.cost
        for news in self.team.receive() if self.team else ():
            if news.solution is not None and news.cost is not None and self.known.improve(news.solution, news.cost):
                self.listener.adopt(news.solution, self.known.sign * news.cost)
            if news.bound is not None:
                self.known.raise_bound(news.bound)
            if self.roster.stage.is_first:
                self.known.facts += news.facts
            self.roster.deliver(news.letters)
            for member in self.roster.members:
                if member.search and member.search.takes_facts and member.stage.is_first:
                    member.nogoods += news.nogoods
        return cost != self.known.cost
