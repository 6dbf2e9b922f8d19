"""Dives for a first solution, in the network of LNS: short runs that each follow one simple plan.

A modeller often has a greedy construction in mind, such as "task by task, each as early as it fits", and adaptive
heuristics are slow to find it. So the plans try the orders that the model's arrays suggest. The nogoods are kept.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from xcsp_solver.engine.domains import contains, is_fixed, is_wide, max_of, min_of, random_value, size_of
from xcsp_solver.engine.network import Network
from xcsp_solver.engine.state import Engine
from xcsp_solver.engine.trail import Cell, update
from xcsp_solver.jit import Ints, Struct, entry, kernel
from xcsp_solver.problem.atoms import EQ, GE, LE, make_atom
from xcsp_solver.problem.roles import DECLARED
from xcsp_solver.problem.vectors import NONE, NOTHING
from xcsp_solver.search.learning.activity import NO_ATOM
from xcsp_solver.search.restarts import luby

# Which variable is next, or on a route which node: see `_key`.
IN_ORDER, EARLIEST, MOST_URGENT, FEWEST_VALUES = range(4)
LEAST, GREATEST, ANY, HINTED = range(4)  # which value it takes
SHORT_DIVE, LONG_DIVE, NEW_PLANS = 15, 200, 5  # in conflicts; and the short dives between two long ones
MOST_ARRAYS = 8
MOST_SCANNED = 2000  # variables, for one decision


class Plan(NamedTuple):
    variables: Ints
    choice: int = IN_ORDER
    value: int = LEAST
    # If the variables are a route's successors: one more for each node, such as its time, and the first node's value.
    labels: Ints = NOTHING
    start: int = 0


NO_PLAN = Plan(NOTHING)


class Diver(Struct):
    variables: Ints
    count: int
    choice: int
    value: int
    labels: Ints
    start: int
    is_route: bool
    hints: Ints  # the nearest that local search has come to a solution
    fixed: Cell  # so many of the first variables are known to be fixed
    deepest: int  # the most variables of the network that have been fixed at once

    def follow(self, plan: Plan) -> None:
        self.variables, self.choice, self.value, self.labels, self.start = plan
        self.is_route = len(plan.labels) > 0
        self.count, self.deepest, self.fixed.value = len(plan.variables), 0, 0


@kernel
def _key(e: Engine, d: Diver, x: int) -> int:
    return min_of(e, x) if d.choice == EARLIEST else max_of(e, x) if d.choice == MOST_URGENT else size_of(e, x)


@kernel
def _next_variable(e: Engine, d: Diver) -> int:
    first = d.fixed.value
    while first < d.count and is_fixed(e, d.variables[first]):
        first += 1
    e.work += first - d.fixed.value
    update(e, d.fixed, first)
    best = d.variables[first] if first < d.count else NONE
    for i in range(first, first if d.choice == IN_ORDER else min(d.count, first + MOST_SCANNED)):
        e.work += 1
        if not is_fixed(e, d.variables[i]) and _key(e, d, d.variables[i]) < _key(e, d, best):
            best = d.variables[i]
    return best


@kernel
def _extend_route(e: Engine, d: Diver, unfixed: int) -> int:
    """From the end of the path that leaves the first node, go on to the node whose label has the least key."""
    node, length, best = 0, 0, NONE
    while length < d.count and is_fixed(e, d.variables[node]):
        node, length = min_of(e, d.variables[node]) - d.start, length + 1
    x = d.variables[node] if length < d.count else unfixed
    e.work += 2 * d.count
    for node in range(1, d.count):  # the return to the first node is left to propagation
        if contains(e, x, d.start + node) and (best == NONE or _key(e, d, d.labels[node]) < _key(e, d, d.labels[best])):
            best = node
    return make_atom(x, LE, min_of(e, x)) if is_wide(e, x) else make_atom(x, EQ, d.start + best)


@entry
def next_decision(e: Engine, d: Diver) -> int:
    d.deepest, x = max(d.deepest, e.trail.fixed_count), _next_variable(e, d)
    if x == NONE:
        return NO_ATOM
    if d.is_route:
        return _extend_route(e, d, x)
    value = min_of(e, x) if d.value == LEAST else max_of(e, x) if d.value == GREATEST else random_value(e, x)
    if d.value == HINTED and contains(e, x, d.hints[x]):
        value = d.hints[x]
    if value == min_of(e, x):
        return make_atom(x, LE, value)
    return make_atom(x, GE if is_wide(e, x) or value == max_of(e, x) else EQ, value)


def _orders(network: Network) -> tuple[list[Ints], list[list[Ints]]]:
    """Orders of the model's decisions, and the sets of arrays that have the same number of rows."""
    is_decision = (network.roles == DECLARED) & (network.engine.domains.column("size") > 1)
    if objective := network.objective_var:
        is_decision[objective.index] = False
    arrays = [array for array in network.arrays if array.ndim and is_decision[array].sum() > 1][:MOST_ARRAYS]
    alike = defaultdict[int, list[Ints]](list)
    for array in arrays:
        alike[len(array)].append(array.reshape(len(array), -1))
    orders = [np.array(network.preferred_variables, np.int64), np.flatnonzero(is_decision)]
    orders += [np.hstack(tables).ravel() for tables in alike.values() if len(tables) > 1]
    orders += [array.ravel() for array in arrays] + [array.T.ravel() for array in arrays if array.ndim > 1]
    return [order[is_decision[order]] for order in orders if len(order)], [*alike.values()]


def plans(network: Network, routes: list[tuple[Ints, int]], generator: np.random.Generator) -> Iterator[Plan]:
    """First the plainest plans, and then others at random, without end."""
    orders, families = _orders(network)
    for successors, start in routes[:1]:
        arrays = [array for array in network.arrays if array.shape == successors.shape][:MOST_ARRAYS]
        yield from (Plan(successors, choice, LEAST, a, start) for choice in (MOST_URGENT, EARLIEST) for a in arrays)
    yield from (Plan(order, IN_ORDER, value) for order in orders for value in (LEAST, GREATEST))
    yield from (Plan(order, choice) for choice in (EARLIEST, MOST_URGENT) for order in orders)
    while True:
        order = orders[generator.integers(len(orders))] if orders else NOTHING
        if families and generator.random() < 0.4:  # row by row, through arrays in any order
            tables = families[generator.integers(len(families))]
            order = np.hstack([tables[i] for i in generator.permutation(len(tables))]).ravel()
            order = order[network.roles[order] == DECLARED]
        order = order[:: generator.choice([1, 1, -1])]
        yield Plan(order, max(int(generator.integers(-2, 4)), IN_ORDER), max(int(generator.integers(-1, 4)), LEAST))


def dives(diver: Diver, new_plans: Iterator[Plan]) -> Iterator[tuple[Plan, int]]:
    """The plan and the conflicts of each dive. After a few short ones, the plan that has got furthest has a long one.

    Every other long dive has no plan: it goes on by activity, from the values that the leading plan has left.
    """
    leader, record = NO_PLAN, 0
    for number in count(2):
        for plan in islice(new_plans, NEW_PLANS):
            yield plan, SHORT_DIVE
            if diver.deepest > record:
                leader, record = plan, diver.deepest
        yield leader, SHORT_DIVE
        record = max(record, diver.deepest)
        yield NO_PLAN if number % 2 else leader, LONG_DIVE * luby(number // 2)
        record = record if number % 2 else max(record, diver.deepest)
