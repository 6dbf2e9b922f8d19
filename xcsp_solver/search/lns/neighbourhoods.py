"""Neighbourhoods. Each is an order in which variables take their value from the current solution.

Fixing stops once few enough variables are left, so those that come last are the ones set free.
"""

from collections.abc import Callable

import numpy as np

from xcsp_solver.engine.atoms import EQ, GE, LE, make_atom
from xcsp_solver.engine.control import UNLIMITED_WORK
from xcsp_solver.engine.domains import contains, is_fixed, is_wide, min_of
from xcsp_solver.engine.network import Hypergraph
from xcsp_solver.engine.propagation import CONSISTENT, propagate
from xcsp_solver.engine.pruning import fix
from xcsp_solver.engine.randomness import random_below
from xcsp_solver.engine.state import DECISION, NO_HINT, NONE, Engine
from xcsp_solver.engine.trail import backtrack, open_level
from xcsp_solver.jit import Bytes, Ints, Struct, entry, kernel

MAX_FAILURES = 20  # then the rest stays free
SPREAD = 6  # the variables that a constraint brings into a neighbourhood of the graph, on average


class Dive(Struct):
    candidates: Bytes
    order: Ints
    count: int
    values: Ints
    guided: bool  # by propagation (Perron, Shaw and Furnon 2004)
    atoms: Ints
    atom_count: int


class Graph(Struct):
    scope_starts: Ints
    scopes: Ints
    edge_starts: Ints
    edges: Ints
    reached: Ints  # per variable, the last walk that reached it
    walk: int
    queue: Ints

    def __init__(self, constraints: Hypergraph, variable_count: int) -> None:
        edges = constraints.transposed(variable_count)
        super().__init__(scope_starts=constraints.starts, scopes=constraints.members)
        self.edge_starts, self.edges = edges.starts, edges.members
        self.reached, self.queue = np.zeros(variable_count, np.int64), np.zeros(variable_count, np.int64)


@kernel
def _most_reduced(e: Engine, dive: Dive, since: int) -> int:
    """The candidate that lost the greatest share of its values, and can still take its own."""
    best, best_share = NONE, 0.0
    e.work += 2 * (e.trail.top - since)
    for time in range(since, e.trail.top):
        x = e.trail.events[time].variable
        share = e.trail.events[time].old_size / e.domains[x].size
        if share > best_share and dive.candidates[x] and not is_fixed(e, x) and contains(e, x, dive.values[x]):
            best, best_share = x, share
    return best


@kernel
def _note_assignment(e: Engine, dive: Dive, x: int) -> None:
    """A decision must be one event, so a wide domain takes two."""
    if is_wide(e, x):
        dive.atoms[dive.atom_count] = make_atom(x, GE, min_of(e, x))
        dive.atom_count += 1
    dive.atoms[dive.atom_count] = make_atom(x, LE if is_wide(e, x) else EQ, min_of(e, x))
    dive.atom_count += 1


@entry
def fix_until(e: Engine, dive: Dive, free: int) -> None:
    """Fill `dive.atoms` with consistent assignments that leave about `free` candidates unfixed."""
    level, left, counted = e.trail.level, 0, e.trail.fixed_count
    work_limit, e.work_limit = e.work_limit, UNLIMITED_WORK
    for i in range(dive.count):
        left += not is_fixed(e, dive.order[i])
    e.work += 4 * dive.count
    dive.atom_count, position, failures, x = 0, 0, 0, NONE
    while left > free and failures < MAX_FAILURES and (x != NONE or position < dive.count):
        if x == NONE:
            x = dive.order[position]
            position += 1
        if is_fixed(e, x) or not contains(e, x, dive.values[x]):
            x = NONE
            continue
        open_level(e)
        since, e.cause = e.trail.top, DECISION
        fix(e, x, dive.values[x], NO_HINT)
        if propagate(e) != CONSISTENT:
            backtrack(e, e.trail.level - 1)
            failures, x = failures + 1, NONE
            continue
        _note_assignment(e, dive, x)
        for i in range(counted, e.trail.fixed_count):
            left -= dive.candidates[e.trail.fixed[i]]
        counted = e.trail.fixed_count
        x = _most_reduced(e, dive, since) if dive.guided else NONE
    backtrack(e, level)
    e.work_limit = work_limit


@entry
def walk_graph(e: Engine, graph: Graph, seed: int, limit: int) -> int:
    """Breadth first, through a few random variables of each constraint. Returns the length of `graph.queue`."""
    graph.walk += 1
    graph.queue[0], graph.reached[seed] = seed, graph.walk
    head, end = 0, 1
    while head < end < limit:
        x = graph.queue[head]
        head += 1
        degree = graph.edge_starts[x + 1] - graph.edge_starts[x]
        for _ in range(min(degree, SPREAD)):
            edge = graph.edges[graph.edge_starts[x] + random_below(e, degree)]
            arity = graph.scope_starts[edge + 1] - graph.scope_starts[edge]
            for _draw in range(SPREAD if arity < limit else 1):
                y = graph.scopes[graph.scope_starts[edge] + random_below(e, arity)]
                if graph.reached[y] != graph.walk:
                    graph.reached[y], graph.queue[end] = graph.walk, y
                    end += 1
    e.work += 10 * SPREAD * SPREAD * head
    return end


class Orders:
    """Makes the orders over some candidate variables."""

    def __init__(self, e: Engine, graph: Graph, candidates: Ints, generator: np.random.Generator) -> None:
        self.e, self.graph, self.candidates, self.generator = e, graph, candidates, generator

    def all(self) -> dict[str, Callable[[Ints, int], Ints]]:
        return {
            "random": self.random,
            "propagation": self.random,
            "graph": self.around_a_variable,
            "constraints": self.whole_constraints,
            "segment": self.segment,
            "values": self.near_values,
        }

    def _by_distance(self, distances: np.ndarray) -> Ints:
        return self.candidates[np.argsort(-(distances + self.generator.random(len(distances))))]

    def _freeing(self, first_to_last: Ints) -> Ints:
        distances = np.full(self.e.variable_count, len(first_to_last))
        distances[first_to_last[::-1]] = np.arange(len(first_to_last))[::-1]
        return self._by_distance(distances[self.candidates])

    def random(self, values: Ints, free: int) -> Ints:
        return self.generator.permutation(self.candidates)

    def around_a_variable(self, values: Ints, free: int) -> Ints:
        reached = walk_graph(self.e, self.graph, int(self.generator.choice(self.candidates)), 2 * free + 2)
        return self._freeing(np.asarray(self.graph.queue)[:reached])

    def whole_constraints(self, values: Ints, free: int) -> Ints:
        starts, scopes = np.asarray(self.graph.scope_starts), np.asarray(self.graph.scopes)
        if not len(scopes):
            return self.random(values, free)
        # Drawn by member, so that long constraints come up more often.
        edges = np.searchsorted(starts, self.generator.integers(len(scopes), size=min(free, 64) + 1), "right") - 1
        return self._freeing(
            np.concatenate([self.generator.permutation(scopes[starts[i] : starts[i + 1]]) for i in edges])
        )

    def segment(self, values: Ints, free: int) -> Ints:
        """Variables that were declared close to one of two places."""
        centres = self.generator.integers(len(self.candidates), size=(self.generator.integers(1, 3), 1))
        return self._by_distance(np.abs(np.arange(len(self.candidates)) - centres).min(axis=0))

    def near_values(self, values: Ints, free: int) -> Ints:
        """Variables whose value is close to one of two: a window of time, or the contents of two bins."""
        taken = values[self.candidates].astype(float)
        centres = self.generator.choice(taken, size=(self.generator.integers(1, 3), 1))
        return self._by_distance(np.abs(taken - centres).min(axis=0))
