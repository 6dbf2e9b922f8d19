"""The resource profile of a cumulative: the load that is already certain, as a step function of time.

It is the sum of the tasks' compulsory parts. That of a task runs from its latest start to its earliest end.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from xcsp_solver.constraints.scheduling.tasks import Tasks, last_until, load_tasks, mirror_tasks, sort_by
from xcsp_solver.engine.domains import min_of
from xcsp_solver.engine.state import ON_MAX, ON_MIN, Engine
from xcsp_solver.jit import Ints, Ints32, Struct, kernel, outlined
from xcsp_solver.problem.atoms import BEYOND


class Profile(Struct):
    """The profile, with the snapshot of the tasks from which it was built. Heights are not negative."""

    tasks: Tasks
    heights: Ints32
    limit: int
    height: Ints  # the least of each task
    finish: Ints  # the earliest end of each, in forward time
    by_latest: Ints32
    by_finish: Ints32
    parts: Ints32  # the tasks that have a compulsory part
    part_count: int
    times: Ints  # step s runs from times[s] to times[s + 1]; the first and the last are endless and empty
    loads: Ints
    steps: int
    peak: int  # a step of greatest load

    def __init__(self, starts: Sequence[int], lengths: Sequence[int], heights: Sequence[int], limit: int) -> None:
        count = len(starts)
        super().__init__(tasks=Tasks(starts, lengths), heights=heights, limit=limit)
        self.height, self.finish = np.zeros((2, count), np.int64)
        self.by_latest, self.by_finish, self.parts = np.tile(np.arange(count, dtype=np.int32), (3, 1))
        self.times, self.loads = np.zeros((2, 2 * count + 2), np.int64)

    def subscriptions(self) -> list[tuple[Any, Any]]:
        return [*self.tasks.subscriptions(), (self.heights, ON_MIN), (self.limit, ON_MAX)]


@kernel
def has_part(profile: Profile, i: int) -> bool:
    """Whether task i has a compulsory part."""
    tasks = profile.tasks
    return tasks.latest[i] < tasks.earliest[i] + tasks.duration[i] and profile.height[i] > 0


@kernel
def _add_event(profile: Profile, time: int, change: int) -> None:
    if profile.times[profile.steps - 1] != time:
        profile.times[profile.steps], profile.loads[profile.steps] = time, profile.loads[profile.steps - 1]
        profile.steps += 1
    profile.loads[profile.steps - 1] += change


@kernel
def _merge_events(profile: Profile) -> None:
    """Make the steps from the starts and the ends of the compulsory parts, which are both sorted."""
    tasks, opened = profile.tasks, 0
    profile.times[0], profile.loads[0], profile.steps = -BEYOND, 0, 1
    for rank in range(tasks.count):
        closing = profile.by_finish[rank]
        if has_part(profile, closing):
            while opened < profile.part_count and tasks.latest[profile.parts[opened]] < profile.finish[closing]:
                _add_event(profile, tasks.latest[profile.parts[opened]], profile.height[profile.parts[opened]])
                opened += 1
            _add_event(profile, profile.finish[closing], -profile.height[closing])
    profile.times[profile.steps] = BEYOND


@outlined
def build_profile(e: Engine, profile: Profile) -> None:
    """Build the profile from the current domains.

    Steps of equal load are not merged, so each lies wholly inside or outside every compulsory part.
    """
    tasks = profile.tasks
    load_tasks(e, tasks)
    for i in range(tasks.count):
        profile.height[i], profile.finish[i] = min_of(e, profile.heights[i]), tasks.earliest[i] + tasks.duration[i]
    sort_by(e, profile.by_latest, tasks.latest, tasks.count)
    sort_by(e, profile.by_finish, profile.finish, tasks.count)
    parts = 0
    for rank in range(tasks.count):
        profile.parts[parts] = profile.by_latest[rank]
        parts += has_part(profile, profile.by_latest[rank])
    profile.part_count, profile.peak = parts, 0
    _merge_events(profile)
    for step in range(profile.steps):
        if profile.loads[step] > profile.loads[profile.peak]:
            profile.peak = step
    e.work += 2 * tasks.count + 3 * parts


@kernel
def mirror_profile(profile: Profile) -> None:
    mirror_tasks(profile.tasks)
    steps, times, loads = profile.steps, profile.times, profile.loads
    for step in range(steps // 2 + 1):
        times[step], times[steps - step] = -times[steps - step], -times[step]
    for step in range(steps // 2):
        loads[step], loads[steps - 1 - step] = loads[steps - 1 - step], loads[step]
    profile.peak = steps - 1 - profile.peak


@kernel
def step_at(profile: Profile, time: int) -> int:
    return last_until(profile.times, profile.steps, time)
