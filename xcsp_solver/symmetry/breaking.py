"""Lex-leader constraints (Crawford et al. 1996): a solution is not greater than its image under a symmetry.

All compare in one order, that of the variables' numbers, so the least solution of each orbit meets them all. What the
model has already to break symmetry is part of the graph, and so leaves only the symmetries that agree with it.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from xcsp_solver.engine.atoms import GE, LE, NE, make_atom, negate
from xcsp_solver.problem.normal import normalise
from xcsp_solver.problem.problem import BOOLEAN, Problem
from xcsp_solver.problem.writer import Writer
from xcsp_solver.symmetry.generators import Permutation, find_generators, with_neighbour_swaps
from xcsp_solver.symmetry.graph import Graph

MAX_ENTRIES, MAX_GROUPS = 150_000, 500
MAX_COMPARED, MAX_ALL_COMPARED = 100, 10_000  # variables, for one symmetry and for all

Comparison = tuple[int, int, dict[int, int]]  # a variable, that whose value it takes in the image, and the moved values


def find_comparisons(problem: Problem) -> list[list[Comparison]]:
    """For each of some symmetries, in the order in which a solution is compared with its image."""
    degrees, sizes = problem.degrees(), problem.domains.sizes
    if degrees.sum() > MAX_ENTRIES or len(problem.groups) > MAX_GROUPS:
        return []
    graph = Graph(problem)
    symmetries = with_neighbour_swaps(find_generators(graph))[:MAX_ALL_COMPARED]
    most = min(MAX_COMPARED, MAX_ALL_COMPARED // max(len(symmetries), 1))
    found = ([*islice((c for c in _comparisons(graph, symmetry) if sizes[c[0]] > 1), most)] for symmetry in symmetries)
    return [comparisons for comparisons in found if comparisons]


def _comparisons(graph: Graph, symmetry: Permutation) -> Iterator[Comparison]:
    count = len(graph.families)
    sources = {image: x for x, image in symmetry.items() if x < count}
    renamings: dict[int, dict[int, int]] = {}  # by the family of the source
    for vertex, image in symmetry.items():
        if vertex >= count and (value := int(graph.values[vertex - count])) != graph.values[image - count]:
            renamings.setdefault(int(graph.value_families[vertex - count]), {})[value] = int(
                graph.values[image - count]
            )
    for y in sorted(sources.keys() | set(np.flatnonzero(np.isin(graph.families, list(renamings))).tolist())):
        x = sources.get(y, y)
        renaming = renamings.get(int(graph.families[x]), {})
        is_repeat = x < y and sources.get(x) == y and not renaming and graph.families[y] not in renamings
        if (x != y or renaming) and not is_repeat:
            yield y, x, renaming


def with_least_solutions(problem: Problem, symmetries: list[list[Comparison]]) -> Problem:
    """Raises `Unsatisfiable` if that is evident."""
    writer = Writer(problem.copy())
    for comparisons in symmetries:
        writer.begin_constraint([y for y, _, _ in comparisons])
        is_tied = problem.true
        for y, x, renaming in comparisons:
            stays_tied = make_atom(writer.new_variable(BOOLEAN), GE, 1)
            if renaming or writer.domain(x).size == 2:
                _compare_values(writer, y, x, renaming, negate(is_tied), stays_tied)
            else:
                is_less = make_atom(writer.new_variable(BOOLEAN), GE, 1)
                writer.add_clause((negate(is_tied), is_less, stays_tied))
                writer.add_row({y: 1, x: -1}, LE, 0, is_tied)
                writer.add_row({y: 1, x: -1}, LE, -1, is_less)
            is_tied = stays_tied
    writer.flush()
    normalise(writer.problem)
    return writer.problem


def _compare_values(writer: Writer, y: int, x: int, renaming: dict[int, int], is_apart: int, stays_tied: int) -> None:
    if x == y:
        risen = [negate(make_atom(x, NE, value)) for value, image in renaming.items() if image > value]
        writer.add_clause((is_apart, stays_tied, *risen))
        for value in (value for value, image in renaming.items() if image < value):
            writer.add_clause((is_apart, make_atom(x, NE, value)))
        return
    for value in writer.domain(x).values.tolist():
        image, is_other = renaming.get(value, value), make_atom(x, NE, value)
        writer.add_clause((is_apart, is_other, make_atom(y, LE, image)))
        writer.add_clause((is_apart, is_other, make_atom(y, LE, image - 1), stays_tied))
