"""Posting tasks on a resource: one at a time, as boxes, or up to a limit."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from xcsp_solver.engine.atoms import BEYOND, EQ, make_atom, negate
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.model.all_different import post_all_different
from xcsp_solver.model.context import Model
from xcsp_solver.model.task_orders import Task, TaskOrders
from xcsp_solver.propagators.scheduling.boxes import Boxes
from xcsp_solver.propagators.scheduling.disjunctive import Disjunctive
from xcsp_solver.propagators.scheduling.energy import EnergyCheck
from xcsp_solver.propagators.scheduling.profile import Profile
from xcsp_solver.propagators.scheduling.timetable import Timetable

Box = Sequence[Task]  # one per dimension

ORDER_BUDGET = 200_000  # Booleans over the whole network; making them takes about a second
IMPLIED_ORDER_BUDGET = 20_000  # those that only help learning
MIN_COORDINATES_FOR_ORDERS = 256  # without learning, branching on fewer places is as good as on orders
MIN_TASKS_FOR_EDGE_FINDING = 3
MAX_TASKS_FOR_ENERGY = 400  # the check is quadratic
LONGEST_ENERGY_REST = 32  # calls


def fits_horizon(tasks: Sequence[Task]) -> bool:
    """Whether the scheduling propagators can add up these times."""
    reach = max((max(-task.earliest, task.latest) for task in tasks), default=0)
    return 4 * (reach + sum(max(-task.shortest, task.longest) for task in tasks)) < BEYOND


def _post_boxes_whole(model: Model, boxes: Sequence[Box], zero_ignored: bool) -> None:
    cells = np.array(boxes, np.int64)
    model.net.post(Boxes(cells[:, :, 0], cells[:, :, 1], zero_ignored))


def _post_ways(orders: TaskOrders, box: Box, other: Box, zero_ignored: bool) -> list[int]:
    """One of the ways to be apart holds. They are returned, two per dimension."""
    net = orders.model.net
    ways: list[int] = []
    exemptions: list[int] = []
    for first, second in zip(box, other, strict=True):
        before, after = orders.precedes(first, second), orders.precedes(second, first)
        ways += before, after
        if first.shortest + second.shortest > 0 and orders.model.false not in (before, after):
            net.add_clause((negate(before), negate(after)))  # bounds would take many rounds to find it
        if zero_ignored:
            exemptions += [make_atom(task.length, EQ, 0) for task in (first, second) if task.shortest <= 0]
    net.add_clause(ways + exemptions)
    return ways


def _post_edge_finding(model: Model, tasks: Sequence[Task], before: list[list[int]] | None = None) -> None:
    if len(tasks) >= MIN_TASKS_FOR_EDGE_FINDING:
        atoms = None if before is None else np.array(before, np.int64)
        model.net.post(Disjunctive([task.start for task in tasks], [task.length for task in tasks], atoms))


def _post_ordered_tasks(model: Model, tasks: Sequence[Task], zero_ignored: bool) -> None:
    orders = TaskOrders.of(model)
    before = [[model.false] * len(tasks) for _ in tasks]
    for (i, first), (j, second) in combinations(enumerate(tasks), 2):
        if first.shortest > 0 and second.shortest > 0:
            before[i][j] = orders.separate(first, second)
            before[j][i] = negate(before[i][j])
        else:
            before[i][j], before[j][i] = _post_ways(orders, (first,), (second,), zero_ignored)
    _post_edge_finding(model, tasks, before)


def _pairs(count: int) -> int:
    return count * (count - 1) // 2


def post_disjunctive(model: Model, tasks: Sequence[Task], zero_ignored: bool) -> None:
    if all(task.shortest == task.longest == 1 for task in tasks):
        post_all_different(model, [task.start for task in tasks])
    elif model.affords("task orders", _pairs(len(tasks)), ORDER_BUDGET):
        _post_ordered_tasks(model, tasks, zero_ignored)
    else:
        _post_boxes_whole(model, [(task,) for task in tasks], zero_ignored)
        _post_edge_finding(model, tasks)


def post_boxes(model: Model, boxes: Sequence[Box], zero_ignored: bool) -> None:
    coordinates = max(task.latest - task.earliest for box in boxes for task in box)
    wanted = model.learning or coordinates >= MIN_COORDINATES_FOR_ORDERS
    if wanted and model.affords("task orders", 2 * len(boxes[0]) * _pairs(len(boxes)), ORDER_BUDGET):
        orders = TaskOrders.of(model)
        for box, other in combinations(boxes, 2):
            _post_ways(orders, box, other, zero_ignored)
    else:
        _post_boxes_whole(model, boxes, zero_ignored)


def _post_exclusive_tasks(model: Model, tasks: Sequence[Task], heights: Sequence[int], capacity: int) -> None:
    """The tallest tasks, as far as no two of them fit side by side."""
    by_height = sorted(zip((model.domain(height).low for height in heights), tasks, strict=True), reverse=True)
    count = 1
    while count < len(tasks) and by_height[count - 1][0] + by_height[count][0] > capacity:
        count += 1
    exclusive = [task for _, task in by_height[:count]]
    orderable = model.learning and all(task.shortest > 0 for task in exclusive)
    if orderable and model.affords("implied task orders", _pairs(count), IMPLIED_ORDER_BUDGET):
        _post_ordered_tasks(model, exclusive, zero_ignored=True)
    else:
        _post_edge_finding(model, exclusive)


def post_cumulative(model: Model, tasks: Sequence[Task], heights: Sequence[int], limit: int) -> None:
    """No height may be negative, and their sum must fit 62 bits."""
    model.net.restrict(limit, ValueSet.between(0, BEYOND))
    capacity = model.domain(limit)
    kept = [i for i, task in enumerate(tasks) if task.longest > 0 and model.domain(heights[i]).high > 0]
    tasks, heights = [tasks[i] for i in kept], [heights[i] for i in kept]
    for task, height in zip(tasks, heights, strict=True):
        if task.shortest > 0:
            model.net.restrict(height, ValueSet.between(0, capacity.high))
    peak = sum(model.domain(height).high for height in heights)
    if peak <= capacity.low:
        return
    exclusive = sum(sorted(model.domain(height).low for height in heights)[:2]) > capacity.high
    if exclusive and all(
        task.shortest >= 0 and model.domain(height).high <= capacity.low
        for task, height in zip(tasks, heights, strict=True)
    ):
        post_disjunctive(model, tasks, zero_ignored=True)
        return
    profile = Profile([task.start for task in tasks], [task.length for task in tasks], heights, limit)
    model.net.post(Timetable(profile=profile))
    horizon = max(task.latest + task.longest for task in tasks) - min(task.earliest for task in tasks)
    if len(tasks) <= MAX_TASKS_FOR_ENERGY and horizon * max(peak, capacity.high) < BEYOND:
        model.net.post(EnergyCheck(profile, LONGEST_ENERGY_REST))
    _post_exclusive_tasks(model, tasks, heights, capacity.high)
