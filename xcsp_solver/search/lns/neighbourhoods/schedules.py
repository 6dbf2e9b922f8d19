"""Neighbourhoods of schedules, through a partial order schedule (Godard, Laborie and Nuijten 2005).

The tasks that are not set free keep their order but not their times, so they can close up around those that move. Ours
extends that to boxes, which keep their relative positions.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from xcsp_solver.jit import Ints, entry
from xcsp_solver.problem.vectors import NONE, NOTHING, sorted_set
from xcsp_solver.search.learning.activation import NO_ARCS
from xcsp_solver.search.lns.context import Neighbourhood, NeighbourhoodContext, Proposal
from xcsp_solver.structure.resources import resources_of
from xcsp_solver.structure.supply import Resource

FEWEST_TASKS, MOST_BOXES = 4, 200
RESOURCE_WORK, TASK_WORK = 8000, 60


@entry
def _pass_capacity(starts: Ints, ends: Ints, heights: Ints, count: int, spare: int, holders: Ints, pairs: Ints) -> int:
    """Chain the tasks: in the order of their starts, they take spare capacity, then that of those that ended first.

    Each handover is written to `pairs` as two tasks. Return their number, which is under twice that of the tasks.
    """
    held, found = 0, 0
    for task in range(count):
        need = max(heights[task] - spare, 0)
        spare -= heights[task] - need
        while need and held and ends[holders[held - 1]] <= starts[task]:
            giver = holders[held - 1]
            given = min(need, heights[giver])
            pairs[2 * found], pairs[2 * found + 1] = giver, task
            need, heights[giver], found = need - given, heights[giver] - given, found + 1
            held -= not heights[giver]
        place = held
        while place and ends[holders[place - 1]] < ends[task]:
            holders[place] = holders[place - 1]
            place -= 1
        holders[place], held = task, held + 1
    return found


def _chained(values: Ints, resource: Resource, kept: Ints) -> Ints:
    """Precedences among the kept tasks under which the resource cannot be overloaded."""
    starts, lengths = resource.starts[kept, 0], resource.lengths[kept, 0]
    heights = np.ones(len(kept), np.int64) if resource.limit == NONE else values[resource.heights[kept]]
    busy = np.flatnonzero((values[lengths] > 0) & (heights > 0))
    busy = busy[np.argsort(values[starts[busy]])]
    starts, lengths, pairs = starts[busy], lengths[busy], np.zeros(4 * len(busy), np.int64)
    times, limit = values[starts], 1 if resource.limit == NONE else int(values[resource.limit])
    found = _pass_capacity(times, times + values[lengths], heights[busy], len(busy), limit, np.zeros_like(busy), pairs)
    earlier, later = pairs[: 2 * found].reshape(-1, 2).T
    return np.column_stack([starts[earlier], lengths[earlier], starts[later]])


def _side_by_side(values: Ints, resource: Resource, kept: Ints) -> Ints:
    """Precedences that keep each pair of the kept boxes apart, in the way that has the widest gap."""
    starts, lengths = resource.starts[kept], resource.lengths[kept]
    gaps = values[starts][None] - (values[starts] + values[lengths])[:, None]
    widest = gaps.max(axis=2)
    earlier, later = np.nonzero((widest >= 0) & (widest > widest.T - np.tri(len(kept), k=-1, dtype=np.int64)))
    axes = gaps.argmax(axis=2)[earlier, later]
    return np.column_stack([starts[earlier, axes], lengths[earlier, axes], starts[later, axes]])


def keeping_order(
    context: NeighbourhoodContext, resources: list[Resource], tasks: Ints, in_window: bool, size: int
) -> Proposal:
    values, e = context.values, context.network.engine
    distances = context.distances_to_centres(values[tasks].astype(float), 1) if in_window else 0
    freed = context.nearest_free(tasks, distances, size).free
    is_free, arcs, shapes = np.zeros(len(values), np.bool_), [NO_ARCS], [NOTHING]
    is_free[freed] = True
    for resource in resources:
        kept = np.flatnonzero(~is_free[resource.starts].any(axis=1))
        arcs.append((_chained if resource.starts.shape[1] == 1 else _side_by_side)(values, resource, kept))
        shapes += [resource.lengths[kept].ravel(), resource.heights[kept] if resource.limit != NONE else NOTHING]
        e.work += RESOURCE_WORK + TASK_WORK * (len(kept) + len(arcs[-1]))
    all_arcs, targets = np.concatenate(arcs), values.copy()
    targets[tasks] = e.domains.column("low")[tasks]
    by_time = all_arcs[np.argsort(values[all_arcs[:, 0]])]
    return Proposal(sorted_set(np.concatenate(shapes)), freed, len(tasks), targets, by_time, is_alone=True)


def neighbourhoods(context: NeighbourhoodContext) -> Iterator[Neighbourhood]:
    resources = [r for r in resources_of(context.problem) if r.starts.shape[1] == 1 or len(r.starts) <= MOST_BOXES]
    tasks = sorted_set(np.concatenate([NOTHING, *(resource.starts[:, 0] for resource in resources)]))
    tasks = tasks[context.problem.domains.sizes[tasks] > 1]
    if len(tasks) >= FEWEST_TASKS:
        for kind, in_window in (("at random", False), ("in a window", True)):
            propose = partial(keeping_order, context, resources, tasks, in_window)
            yield Neighbourhood(kind, "tasks", propose, goes_first=True)
