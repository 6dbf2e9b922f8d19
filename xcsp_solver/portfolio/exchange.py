"""Passing solutions, bounds, facts and messages among the subsolvers of a worker, and between workers."""

from dataclasses import replace

from xcsp_solver.engine.control import root_minimum
from xcsp_solver.portfolio.listener import Listener
from xcsp_solver.portfolio.shared_state import MAX_SHARED_GLUE, SharedState
from xcsp_solver.portfolio.subsolvers import Pool, Subsolver, one_search
from xcsp_solver.portfolio.team import Team, TeamMessage
from xcsp_solver.problem.atoms import GE, make_atom
from xcsp_solver.search.base import Search
from xcsp_solver.search.facts import Facts, Strength


class Exchange:
    """Workers have only the first stage in common, so a later stage sends them only solutions and bounds."""

    def __init__(self, shared: SharedState, pool: Pool, listener: Listener, team: Team | None) -> None:
        self.shared, self.pool, self.listener, self.team = shared, pool, listener, team

    def tell(self, subsolver: Subsolver, search: Search) -> None:
        """Give a search what it has not seen yet: the best solution, messages, a near solution, facts and the bound."""
        shared, network = self.shared, search.network
        if shared.solution is not None and shared.cost is not None and subsolver.known_cost != shared.cost:
            subsolver.known_cost = shared.cost
            if not shared.saturates(network, shared.cost):
                search.adopt_solution(shared.solution, shared.objective_value(network, shared.cost))
        messages, subsolver.messages = subsolver.messages, []
        for message in messages:
            search.read_message(message)
        known, subsolver.conflicts = subsolver.conflicts, search.statistics()["CONFLICTS"]
        if known == subsolver.conflicts and search.engine.trail.level:
            return  # the rest can wait: it would send the search to the root, out of a descent that is going well
        if shared.solution is None and shared.hint is not None and subsolver.known_hint is not shared.hint:
            subsolver.known_hint = shared.hint
            search.take_hint(*shared.hint)
        if subsolver.stage is self.pool.stage:
            for facts in shared.facts[subsolver.known_facts :]:
                self.offer(subsolver, search, facts)
            subsolver.known_facts = len(shared.facts)
        self._tell_bound(subsolver, search)
        waiting, subsolver.nogoods = subsolver.nogoods, []
        for facts in waiting:
            self.offer(subsolver, search, facts)

    def _tell_bound(self, subsolver: Subsolver, search: Search) -> None:
        """Raise the objective variable to the proven bound. That keeps every solution, however the bound was proved."""
        shared, network, objective = self.shared, search.network, search.network.objective_var
        if objective and shared.bound is not None and search.can_take(Strength.EVERY_SOLUTION):
            least = min(shared.objective_value(network, shared.bound), objective.saturation)
            if least > max(root_minimum(network.engine, objective.index), -objective.saturation):
                atom = make_atom(objective.index, GE, least)
                self.offer(subsolver, search, Facts(Strength.EVERY_SOLUTION, [atom], []))

    def offer(self, subsolver: Subsolver, search: Search, facts: Facts) -> None:
        """Give facts to a search, if it can take facts of that strength. All facts reach a search this way."""
        if not search.can_take(facts.strength) or (facts := facts.on_used_variables(search.network)).is_empty:
            return
        subsolver.weakest_taken = min(subsolver.weakest_taken, facts.strength)
        search.forget_for(facts)
        if facts.atoms:
            search.add_root_facts(facts.atoms)
        if facts.nogoods:
            search.add_nogoods(facts.nogoods, MAX_SHARED_GLUE + 1)

    def strength_of(self, subsolver: Subsolver, search: Search) -> Strength:
        """The strength of all that a search derives, which is that of the weakest premise that it may hold."""
        if search.network.breaks_symmetry:
            return Strength.SOME_BEST
        has_cost_to_beat = search.seeks_better and (self.shared.cost is not None or self.shared.passed_over is not None)
        return min(subsolver.weakest_taken, Strength.EVERY_BETTER if has_cost_to_beat else Strength.EVERY_SOLUTION)

    def gather(self, subsolver: Subsolver, search: Search) -> None:
        """Collect and publish what a search has found at its root, and note its near solution."""
        network = search.network
        search.charge(5 * (network.engine.variable_count + network.engine.trail.top))
        self.shared.hint = search.near_solution() or self.shared.hint
        if subsolver.stage is self.pool.stage:
            atoms = self.shared.gather_bounds(network) + search.root_facts()
            nogoods = self.shared.gather_nogoods(network) if self.team and search.shares_nogoods else []
            self.publish(subsolver, search, atoms, nogoods)

    def publish(self, subsolver: Subsolver, search: Search, atoms: list[int], nogoods: list[list[int]]) -> None:
        """Pass on facts that a search has derived. The nogoods go only to the other workers."""
        strength = self.strength_of(subsolver, search)
        if atoms and subsolver.stage is self.pool.stage:
            subsolver.known_facts += subsolver.known_facts == len(self.shared.facts)
            self.shared.facts.append(Facts(strength, atoms, []))
        if (atoms or nogoods) and subsolver.stage.is_first:
            self.send(TeamMessage(facts=Facts(strength, atoms, nogoods)))

    def post_messages(self, subsolver: Subsolver, search: Search) -> None:
        with one_search():
            messages = [*search.messages()] if self.team and subsolver.stage.is_first else []
        if messages:
            self.pool.deliver(messages, subsolver)
            self.send(TeamMessage(messages=messages))

    def send(self, update: TeamMessage) -> None:
        if self.team and self.shared.doubtful_objective:  # our facts exclude solutions that may be the best
            self.team.send(replace(update, facts=None, messages=[]))
        elif self.team:
            self.team.send(update)

    def hear_team(self) -> None:
        """Take in what the other workers have sent."""
        for sent in self.team.receive() if self.team else ():
            if sent.solution is not None and sent.cost is not None and self.shared.improve(sent.solution, sent.cost):
                self.listener.adopt(sent.solution, self.shared.sign * sent.cost)
            if sent.bound is not None:
                self.shared.raise_bound(sent.bound)
            if sent.facts:
                self._hear_facts(sent.facts)
            self.pool.deliver(sent.messages)

    def _hear_facts(self, facts: Facts) -> None:
        """Keep the atoms, for searches that start later too. Queue the nogoods for the running ones."""
        if facts.atoms and self.pool.stage.is_first:
            self.shared.facts.append(facts._replace(nogoods=[]))
        for subsolver in self.pool.subsolvers if facts.nogoods else ():
            search = subsolver.search
            if search and search.can_take(facts.strength) and not search.has_given_up and subsolver.stage.is_first:
                subsolver.nogoods.append(facts._replace(atoms=[]))
