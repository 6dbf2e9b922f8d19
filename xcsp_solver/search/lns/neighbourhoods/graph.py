"""Neighbourhoods in the constraint graph: whole constraints, or what lies around a variable or the costliest terms."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from xcsp_solver.engine.network import Hypergraph
from xcsp_solver.engine.randomness import random_below
from xcsp_solver.engine.state import Engine
from xcsp_solver.jit import Ints, Struct, entry
from xcsp_solver.problem.vectors import spans
from xcsp_solver.search.lns.context import Candidates, Neighbourhood, NeighbourhoodContext, Proposal

SPREAD = 6  # the variables that a constraint brings into a neighbourhood, on average
MOST_CONSTRAINTS, MOST_TERMS = 64, 3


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
        self.size = int(np.count_nonzero(np.diff(edges.starts)))


@entry
def _walk(e: Engine, graph: Graph, seeds: Ints, end: int, limit: int) -> int:
    """Search breadth first, through a few random variables of each constraint. Return the length of `graph.queue`."""
    graph.walk, head = graph.walk + 1, 0
    for i in range(end):
        graph.queue[i], graph.reached[seeds[i]] = seeds[i], graph.walk
    while head < end < limit:
        x = graph.queue[head]
        head += 1
        degree = graph.edge_starts[x + 1] - graph.edge_starts[x]
        for _ in range(min(degree, SPREAD)):
            edge = graph.edges[graph.edge_starts[x] + random_below(e, degree)]
            arity = graph.scope_starts[edge + 1] - graph.scope_starts[edge]
            for _draw in range(SPREAD if arity < limit else 1):
                y = graph.scopes[graph.scope_starts[edge] + random_below(e, arity)]
                e.work += 6
                if graph.reached[y] != graph.walk:
                    graph.reached[y], graph.queue[end] = graph.walk, y
                    end += 1
    return end


def _freeing(context: NeighbourhoodContext, variables: Ints, first_to_last: Ints, size: int) -> Proposal:
    distances = np.full(len(context.values), len(first_to_last))
    distances[first_to_last[::-1]] = np.arange(len(first_to_last))[::-1]
    return context.nearest_free(variables, distances[variables], size)


def _around(context: NeighbourhoodContext, graph: Graph, variables: Ints, seeds: Ints, size: int) -> Proposal:
    limit = 2 + size * max(2 * len(variables), graph.size) // len(variables)
    reached = _walk(context.network.engine, graph, seeds, len(seeds), limit)
    return _freeing(context, variables, np.asarray(graph.queue)[:reached], size)


def around_a_variable(context: NeighbourhoodContext, graph: Graph, candidates: Candidates, size: int) -> Proposal:
    variables = candidates()
    return _around(context, graph, variables, variables[context.generator.integers(len(variables), size=1)], size)


def whole_constraints(context: NeighbourhoodContext, graph: Graph, candidates: Candidates, size: int) -> Proposal:
    """Set free the scopes of random constraints. A long one is likelier to be drawn."""
    variables, generator = candidates(), context.generator
    starts, scopes = np.asarray(graph.scope_starts), np.asarray(graph.scopes)
    members = generator.integers(len(scopes), size=min(size, MOST_CONSTRAINTS) + 1)
    edges = np.searchsorted(starts, members, "right") - 1
    sizes = starts[edges + 1] - starts[edges]
    count = 1 + np.searchsorted(np.cumsum(sizes), 4 * size)
    freed = scopes[spans(starts[edges[:count]], sizes[:count])]
    freed = freed[np.argsort(np.repeat(np.arange(len(sizes[:count])), sizes[:count]) + generator.random(len(freed)))]
    return _freeing(context, variables, freed, size)


def around_costs(context: NeighbourhoodContext, graph: Graph, candidates: Candidates, size: int) -> Proposal:
    """Set free what lies around some terms of the objective, each drawn by how far it is above its least."""
    objective_var = context.network.objective_var
    assert objective_var is not None
    excess = (context.values[objective_var.terms] - context.cheapest_terms()).astype(float)
    regrets = np.cumsum(np.maximum(objective_var.coefficients * excess, 1e-9))
    drawn = np.searchsorted(regrets, regrets[-1] * context.generator.random(context.generator.integers(MOST_TERMS) + 1))
    seeds = np.array([*dict.fromkeys(objective_var.terms[drawn].tolist())])
    return _around(context, graph, candidates(), seeds, size)


def neighbourhoods(context: NeighbourhoodContext) -> Iterator[Neighbourhood]:
    network, kinds = context.network, []
    if len(network.constraints.members):
        stated = Graph(network.constraints, len(context.values))
        kinds += [(around_a_variable, stated), (whole_constraints, stated)]
    if network.objective_var and len(network.objective_var.terms):
        kinds.append((around_costs, Graph(network.propagation_scopes(), len(context.values))))
    for label, candidates in context.candidate_sets.items():
        for propose, graph in kinds:
            yield Neighbourhood(propose.__name__, label, partial(propose, context, graph, candidates))
