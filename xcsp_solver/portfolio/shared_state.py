"""What the subsolvers of a worker have in common: the best solution, the proven bound, and facts about the root."""

import numpy as np

from xcsp_solver.engine.clauses import HEADER, KEPT_FOR_GOOD, SIZE
from xcsp_solver.engine.network import Network, ObjectiveVariable
from xcsp_solver.jit import Ints
from xcsp_solver.problem.atoms import GE, LE, make_atoms
from xcsp_solver.problem.roles import DECLARED
from xcsp_solver.search.base import ImpossibleState
from xcsp_solver.search.facts import Facts, can_travel

MAX_SHARED_GLUE, MAX_SHARED_SIZE, MAX_SHARED_NOGOODS = 2, 8, 2000


def root_bounds(network: Network) -> tuple[Ints, Ints]:
    """The bounds that the problem's variables have at the root. The search may be at any depth."""
    e = network.engine
    lows, highs = e.domains.column("low").copy(), e.domains.column("high").copy()
    changed = e.trail.events.column("variable")[: e.trail.top]
    np.minimum.at(lows, changed, e.trail.events.column("old_low")[: e.trail.top])
    np.maximum.at(highs, changed, e.trail.events.column("old_high")[: e.trail.top])
    return lows[: network.shared_count], highs[: network.shared_count]


class SharedState:
    """Costs are multiplied by `sign`, so that less is better."""

    def __init__(self, sign: int) -> None:
        self.sign = sign
        self.solution: Ints | None = None
        self.cost: int | None = None
        self.bound: int | None = None
        self.hint: tuple[Ints, Ints] | None = None  # the variables and values of a near solution
        self.passed_over: ObjectiveVariable | None = None  # set once a solution was skipped because its cost saturated
        self.forget_facts()

    def forget_facts(self) -> None:
        self.facts: list[Facts] = []  # oldest first
        self._lows: Ints | None = None
        self._highs: Ints | None = None
        self._told: set[tuple[int, ...]] = set()

    @property
    def is_closed(self) -> bool:
        return self.cost is not None and self.bound is not None and self.bound >= self.cost

    @property
    def doubtful_objective(self) -> ObjectiveVariable | None:
        """The objective, if a skipped solution of saturated cost may be the best. Then exhaustion proves nothing."""
        objective_var = self.passed_over
        return objective_var if objective_var and (self.cost is None or self.cost > objective_var.saturation) else None

    def saturates(self, network: Network, cost: int) -> bool:
        assert network.objective_var is not None
        return abs(self.objective_value(network, cost)) >= network.objective_var.saturation

    def improve(self, solution: Ints, cost: int) -> bool:
        better = self.cost is None or cost < self.cost
        if self.bound is not None and cost < self.bound:
            raise ImpossibleState(f"the cost {self.sign * cost} beats the proven bound {self.sign * self.bound}")
        if better:
            self.solution, self.cost = solution, cost
        return better

    def raise_bound(self, bound: int) -> bool:
        """True if the bound rises. It is capped at the best cost, since searches look only for better solutions."""
        bound = bound if self.cost is None else min(bound, self.cost)
        higher = self.bound is None or bound > self.bound
        if higher:
            self.bound = bound
        return higher

    def objective_value(self, network: Network, cost: int) -> int:
        """The least value of the objective variable that costs this much or more."""
        assert network.objective_var is not None
        return -((self.sign * network.objective_var.offset - cost) // abs(network.objective_var.sign))

    def gather_bounds(self, network: Network) -> list[int]:
        """The root bounds of declared variables that are tighter than any gathered before, as atoms."""
        count, (lows, highs) = network.declared_count, root_bounds(network)
        lows, highs, usable = lows[:count], highs[:count], network.roles[:count] == DECLARED
        if self._lows is None or self._highs is None:
            self._lows, self._highs = lows, highs
        risen, fallen = np.flatnonzero(usable & (lows > self._lows)), np.flatnonzero(usable & (highs < self._highs))
        self._lows[risen], self._highs[fallen] = lows[risen], highs[fallen]
        return make_atoms(risen, GE, lows[risen]).tolist() + make_atoms(fallen, LE, highs[fallen]).tolist()

    def gather_nogoods(self, network: Network) -> list[list[int]]:
        """The short learnt nogoods on the problem's variables that were not gathered before."""
        store, found = network.engine.clauses, []
        words, glue = np.asarray(store.words), store.notes.column("glue")[: store.count]
        refs = store.notes.column("ref")[: store.count][(glue != KEPT_FOR_GOOD) & (glue <= MAX_SHARED_GLUE)]
        for ref in refs[words[refs + SIZE] <= MAX_SHARED_SIZE][-MAX_SHARED_NOGOODS:].tolist():
            atoms = tuple(sorted(words[ref + HEADER : ref + HEADER + words[ref + SIZE]].tolist()))
            if can_travel(network, atoms) and atoms not in self._told:
                self._told.add(atoms)
                found.append(list(atoms))
        return found
