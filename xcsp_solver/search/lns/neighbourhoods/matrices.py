"""Neighbourhoods of structure that a model has written as a matrix of 0/1 variables, most of which are 0.

Such a matrix usually puts items in bins, or chooses the arcs of routes. The current solution shows which item or arc
is where, whatever constraints say so.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from xcsp_solver.jit import Ints
from xcsp_solver.search.lns.context import Neighbourhood, NeighbourhoodContext, Proposal
from xcsp_solver.search.lns.neighbourhoods.routes import distances_along

SHORTEST_AXIS, MOST_MATRICES = 4, 4
MOST_PER_ITEM = 1.5  # the ones of an item's row, on average


def whole_bins(context: NeighbourhoodContext, matrix: Ints, size: int) -> Proposal:
    """Set free the items of some bins, scattered or in runs. The matrix has a row for each item."""
    generator, (items, bins) = context.generator, matrix.shape
    ranks = generator.permutation(bins) if generator.random() < 0.5 else context.distances_to_centres(np.arange(bins))
    homes = context.values[matrix].argmax(axis=1)
    freed = context.nearest_free(np.arange(items), ranks[homes], size).free
    return Proposal(matrix.ravel(), np.append(matrix[freed, homes[freed]], matrix[freed]), items)


def along_arcs(context: NeighbourhoodContext, matrix: Ints, costs: Ints, size: int) -> Proposal:
    """Set free chosen arcs: those in a few runs or routes, or those at the nodes that are cheap to reach from one."""
    tails, heads = np.nonzero(context.values[matrix])
    if not len(tails):
        return context.nearest_free(matrix.ravel(), 0, size)
    if costs.any() and context.generator.random() < 0.7:
        from_centre = costs[context.generator.integers(len(matrix))].argsort().argsort()
        distances = np.minimum(from_centre[tails], from_centre[heads]) * (1 + context.generator.random(len(tails)))
    else:
        distances = distances_along(context, context.values[matrix].argmax(axis=1))[tails]
    return context.nearest_free(matrix[tails, heads], distances, size)._replace(is_alone=True)


def neighbourhoods(context: NeighbourhoodContext) -> Iterator[Neighbourhood]:
    domains, objective = context.problem.domains, context.network.objective_var
    assert objective is not None
    weights = np.zeros(len(context.values), np.int64)
    weights[objective.terms] = objective.coefficients
    arrays = [
        a for a in context.network.arrays if a.ndim > 1 and domains.lows[a].min() >= 0 and domains.highs[a].max() == 1
    ]
    for number, array in enumerate(arrays[:MOST_MATRICES], 1):
        ones = context.values[array].sum()
        for axis, length in enumerate(array.shape):
            matrix = np.moveaxis(array, axis, -1).reshape(-1, length)
            if length >= SHORTEST_AXIS and 0 < ones <= MOST_PER_ITEM * len(matrix):
                yield Neighbourhood(f"bins by axis {axis}", f"matrix {number}", partial(whole_bins, context, matrix))
        if array.ndim == 2 and array.shape[0] == array.shape[1] and 0 < ones <= MOST_PER_ITEM * len(array):
            yield Neighbourhood("arcs", f"matrix {number}", partial(along_arcs, context, array, weights[array]), True)
