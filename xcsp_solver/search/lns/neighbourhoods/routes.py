"""Neighbourhoods of runs of arcs, or of whole routes, in a circuit or in an array that looks like successors."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from xcsp_solver.jit import Ints, entry
from xcsp_solver.search.lns.context import Neighbourhood, NeighbourhoodContext, Proposal
from xcsp_solver.structure.routes import routes_of

SHORTEST, MOST_LISTS, MOST_RUNS = 6, 20, 4
DISTINCT = 0.8


@entry
def _follow(successors: Ints, count: int, routes: Ints, positions: Ints) -> None:
    """Give each node the first of its route, and its position with the routes end to end. Positions start at 0."""
    position = 0
    for first in range(count):
        node = first
        while 0 <= node < count and not positions[node]:
            position += 1
            routes[node], positions[node] = first, position
            node = successors[node]


def distances_along(context: NeighbourhoodContext, successors: Ints) -> Ints:
    """For each node, its distance from a few runs or whole routes. One that loops may join anywhere, so it gets any."""
    generator, count = context.generator, len(successors)
    routes, positions = np.zeros((2, count), np.int64)
    _follow(successors, count, routes, positions)
    is_loop = successors == np.arange(count)
    if len(set(routes[~is_loop].tolist())) > 2 and generator.random() < 0.5:
        distances = generator.permutation(count)[routes]
    else:
        distances = context.distances_to_centres(positions, MOST_RUNS)
    return np.where(is_loop, generator.permutation(distances), distances)


def along_routes(context: NeighbourhoodContext, lists: list[tuple[Ints, int]], size: int) -> Proposal:
    distances = [distances_along(context, context.values[scope] - start) for scope, start in lists]
    return context.nearest_free(np.concatenate([scope for scope, _ in lists]), np.concatenate(distances), size)


def _are_successors(values: Ints) -> bool:
    """Whether an array's values are its own indexes, and nearly all differ: only depots are met more than once."""
    return values.min() >= 0 and values.max() < len(values) and len(set(values.tolist())) >= DISTINCT * len(values)


def neighbourhoods(context: NeighbourhoodContext) -> Iterator[Neighbourhood]:
    arrays = [array for array in context.network.arrays[:MOST_LISTS] if array.ndim == 1]
    lists = routes_of(context.problem) or [(a, 0) for a in arrays if _are_successors(context.values[a])][:1]
    if sum(len(scope) for scope, _ in lists) >= SHORTEST:
        yield Neighbourhood("routes", "successors", partial(along_routes, context, lists), goes_first=True)
