"""Neighbourhoods of rows or columns of the model's arrays.

Axes of the same length are taken to index the same things.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

import numpy as np

from xcsp_solver.jit import Ints
from xcsp_solver.search.lns.context import Candidates, Neighbourhood, NeighbourhoodContext, Proposal

SHORTEST_AXIS, MOST_ARRAYS = 3, 50


def slices(context: NeighbourhoodContext, views: list[Ints], candidates: Candidates, size: int) -> Proposal:
    """Set free some indexes, scattered or in runs. Each view is an array with a row for each index."""
    variables, generator, length = candidates(), context.generator, len(views[0])
    is_scattered = generator.random() < 0.5
    ranks = generator.permutation(length) if is_scattered else context.distances_to_centres(np.arange(length))
    distances = generator.integers(length, size=len(context.values)) * generator.integers(2)
    for i in generator.permutation(len(views)).tolist():
        distances[views[i]] = ranks[:, None]
    return context.nearest_free(variables, distances[variables], size)


def neighbourhoods(context: NeighbourhoodContext) -> Iterator[Neighbourhood]:
    for label, candidates in context.candidate_sets.items():
        is_candidate = np.bincount(candidates(), minlength=len(context.values)) > 0
        by_length: dict[int, list[Ints]] = defaultdict(list)
        for array in [array for array in context.network.arrays[:MOST_ARRAYS] if is_candidate[array].any()]:
            for axis, length in enumerate(array.shape):
                by_length[length].append(np.moveaxis(array, axis, 0).reshape(length, -1))
        for length, views in by_length.items():
            if length >= SHORTEST_AXIS and sum(view.size for view in views) > length:
                yield Neighbourhood(f"slices by {length}", label, partial(slices, context, views, candidates))
