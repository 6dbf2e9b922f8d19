"""Neighbourhoods that need no structure: variables at random, by position, by value, or by propagation."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from xcsp_solver.search.lns.context import Candidates, Neighbourhood, NeighbourhoodContext, Proposal

MOST_GUIDED = 5000  # variables, since each is propagated alone


def at_random(context: NeighbourhoodContext, candidates: Candidates, size: int) -> Proposal:
    return context.nearest_free(candidates(), 0, size)


def by_propagation(context: NeighbourhoodContext, candidates: Candidates, size: int) -> Proposal:
    """Propagation-guided LNS (Perron, Shaw and Furnon 2004)."""
    return at_random(context, candidates, len(context.values))._replace(left_free=size, is_alone=True)


def segment(context: NeighbourhoodContext, candidates: Candidates, size: int) -> Proposal:
    """Variables that were declared close to one of two places."""
    variables = candidates()
    return context.nearest_free(variables, context.distances_to_centres(np.arange(len(variables))), size)


def near_values(context: NeighbourhoodContext, candidates: Candidates, size: int) -> Proposal:
    """Variables whose value is close to one of two: a window of time, or the contents of two bins."""
    variables = candidates()
    distances = context.distances_to_centres(context.values[variables].astype(float))
    return context.nearest_free(variables, distances, size)


def neighbourhoods(context: NeighbourhoodContext) -> Iterator[Neighbourhood]:
    for label, candidates in context.candidate_sets.items():
        for propose in (at_random, segment, near_values):
            yield Neighbourhood(propose.__name__, label, partial(propose, context, candidates))
        if len(candidates()) <= MOST_GUIDED:
            guided = partial(by_propagation, context, candidates)
            yield Neighbourhood("by_propagation", label, guided, goes_first=True)
