"""The routes of a problem."""

import numpy as np

from xcsp_solver.jit import Ints
from xcsp_solver.problem.problem import Problem
from xcsp_solver.structure.supply import HasRoute


def routes_of(problem: Problem) -> list[tuple[Ints, int]]:
    """For each route, the successor variable of each node, and the value that stands for the first node."""
    return [(s, g.relation.start) for g in problem.groups if isinstance(g.relation, HasRoute) for s in g.scopes]


def greedy_tour(problem: Problem, successors: Ints, start: int) -> Ints:
    """Values for the successors of a route: each node goes on to the first that it may and that is still unvisited.

    Where there is none it goes to any unvisited node, so the values need not all lie in their domains.
    """
    values, is_unvisited, node = np.full(len(successors), start), np.ones(len(successors), np.bool_), 0
    for _ in range(len(successors) - 1):
        is_unvisited[node], allowed = False, problem.domains[int(successors[node])].values - start
        allowed = allowed[is_unvisited[allowed]]
        following = int(allowed[0] if len(allowed) else is_unvisited.argmax())
        values[node], node = start + following, following
    return values
