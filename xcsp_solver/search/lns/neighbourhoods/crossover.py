"""Crossover (Rothberg 2007): set free where the current solution differs from another of the pool.

What they have in common stays fixed longest, and the search tries the other solution's values first.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from xcsp_solver.search.lns.context import Candidates, Neighbourhood, NeighbourhoodContext, Proposal


def crossover(context: NeighbourhoodContext, candidates: Candidates, size: int) -> Proposal:
    variables = candidates()
    mate = context.pool.draw(context.generator).values
    distances = context.distances_to_centres(np.arange(len(variables)))
    distances += len(variables) * (mate[variables] == context.values[variables])
    return context.nearest_free(variables, distances, size)._replace(targets=mate)


def neighbourhoods(context: NeighbourhoodContext) -> Iterator[Neighbourhood]:
    for label, candidates in context.candidate_sets.items() if context.pool.solutions else ():
        yield Neighbourhood("crossover", label, partial(crossover, context, candidates))
