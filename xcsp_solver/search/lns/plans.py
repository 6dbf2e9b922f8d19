"""Plans for the dives that seek a first solution. The nogoods are kept from one to the next.

A modeller often has a greedy construction in mind, such as "task by task, each as early as it fits", and adaptive
heuristics are slow to find it. So the plans try the orders that the model's arrays suggest.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count, islice

import numpy as np

from xcsp_solver.engine.network import Network
from xcsp_solver.jit import Ints
from xcsp_solver.problem.roles import DECLARED
from xcsp_solver.problem.vectors import NOTHING
from xcsp_solver.search.lns.dives import EARLIEST, GREATEST, IN_ORDER, LEAST, MOST_URGENT, Diver, Plan
from xcsp_solver.search.restarts import luby

SHORT_DIVE, LONG_DIVE, NEW_PLANS = 15, 200, 5  # in conflicts; and the short dives between two long ones
MOST_ARRAYS = 8
NO_PLAN = Plan(NOTHING)


def decision_mask(network: Network) -> np.ndarray:
    is_decision = (network.roles == DECLARED) & (network.engine.domains.column("size") > 1)
    if objective := network.objective_var:
        is_decision[objective.index] = False
    return is_decision


def decision_arrays(network: Network, is_decision: np.ndarray) -> list[Ints]:
    return [array for array in network.arrays if array.ndim and is_decision[array].sum() > 1][:MOST_ARRAYS]


def _orders(network: Network) -> tuple[list[Ints], list[list[Ints]]]:
    """Orders of the model's decisions, and the sets of arrays that have the same number of rows."""
    is_decision = decision_mask(network)
    arrays = decision_arrays(network, is_decision)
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
        yield from (Plan(successors, choice, LEAST, 1, a, start) for choice in (MOST_URGENT, EARLIEST) for a in arrays)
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
