"""Symmetries from the automorphisms of the graph, which bliss (Junttila and Kaski 2007) finds."""

import sys
from collections import defaultdict, deque
from collections.abc import Iterator
from importlib import import_module
from types import ModuleType

import numpy as np

from xcsp_solver.engine.vectors import scrambled
from xcsp_solver.symmetry.graph import Graph

Permutation = dict[int, int]  # of the vertices of variables and values that it moves

REFINEMENT_ROUNDS = 30
MAX_EFFORT = 3e9  # the vertices that may move, times the edges
MAX_GENERATOR_CELLS = 8e6
MAX_CONJUGATED = 400_000  # points


def _count_lookalikes(graph: Graph, count: int) -> int:
    """Among the first vertices, those that colour refinement cannot tell from an earlier one."""
    colours, classes, (first, second) = scrambled(graph.colours + 1), 0, graph.edges
    for _ in range(REFINEMENT_ROUNDS):
        around, mixed = np.zeros_like(colours), scrambled(colours ^ colours >> 32)
        np.add.at(around, first, mixed[second])
        np.add.at(around, second, mixed[first])
        colours = scrambled(colours) + around
        before, classes = classes, int(np.count_nonzero(np.diff(np.sort(colours))))
        alike = np.count_nonzero(np.diff(np.sort(colours[:count])) == 0)
        if classes == before or not alike:
            break
    return int(alike)


def _import_igraph() -> ModuleType:
    """Late, since most problems have no need of it; and without matplotlib, which would take half a second."""
    is_hidden = sys.modules.setdefault("matplotlib", None) is None  # type: ignore[arg-type]
    try:
        return import_module("igraph")
    finally:
        if is_hidden:
            del sys.modules["matplotlib"]


def find_generators(graph: Graph) -> list[Permutation]:
    count = len(graph.families) + len(graph.values)
    if not 0 < _count_lookalikes(graph, count) * graph.edges.shape[1] <= MAX_EFFORT:
        return []
    igraph = _import_igraph()
    coloured, colours = igraph.Graph(graph.count, graph.edges.T.tolist()), graph.colours.tolist()
    if coloured.count_automorphisms(color=colours).bit_length() * graph.count > MAX_GENERATOR_CELLS:
        return []
    generators = (
        {vertex: image for vertex, image in enumerate(images[:count]) if vertex != image}
        for images in coloured.automorphism_group(color=colours)
    )
    return [generator for generator in generators if generator]


def with_neighbour_swaps(generators: list[Permutation]) -> list[Permutation]:
    """Lexicographic constraints sort rows only if each is compared with the next. Such swaps are conjugates of any."""
    known = {frozenset(generator.items()) for generator in generators}
    nearest: dict[tuple[int, int], Permutation] = {}
    for family, swap in _conjugates(generators):
        first = min(swap)
        if swap[first] < nearest.setdefault((family, first), swap)[first]:
            nearest[family, first] = swap
    return generators + [swap for swap in nearest.values() if frozenset(swap.items()) not in known]


def _conjugates(generators: list[Permutation]) -> Iterator[tuple[int, Permutation]]:
    """Of those that are their own inverses, each with the number of the generator that it came from."""
    movers, seen, points = defaultdict[int, list[int]](list), set[frozenset[tuple[int, int]]](), 0
    for number, generator in enumerate(generators):
        for vertex in generator:
            movers[vertex].append(number)
    for family, generator in enumerate(generators):
        waiting = deque([generator] if all(generator[image] == vertex for vertex, image in generator.items()) else [])
        while waiting and points < MAX_CONJUGATED:
            if (key := frozenset((swap := waiting.popleft()).items())) not in seen:
                seen.add(key)
                yield family, swap
                for by in (generators[i] for i in sorted({i for vertex in swap for i in movers[vertex]})):
                    waiting.append({by.get(vertex, vertex): by.get(image, image) for vertex, image in swap.items()})
                    points += len(swap)
