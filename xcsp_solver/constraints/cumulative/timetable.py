"""Time-tabling for cumulative: a task cannot run where the compulsory parts of the others leave it no room.

The explanations are the pointwise ones of Schutt, Feydy, Stuckey and Wallace (2011): a task is pushed across a step of
the profile in hops of its own length, each explained by the load at one instant. Ours crosses a long step in one hop.
"""

from typing import Any

from xcsp_solver.constraints.cumulative.profile import Profile, build_profile, has_part, mirror_profile, step_at
from xcsp_solver.constraints.scheduling.tasks import because_released, because_started, delay
from xcsp_solver.engine.domains import max_of, min_of
from xcsp_solver.engine.propagator import SLOW, Propagator, filtering
from xcsp_solver.engine.pruning import set_max, set_min
from xcsp_solver.engine.reasons import because_max, because_min, close_reason, open_reason
from xcsp_solver.engine.state import NO_PAYLOAD, Engine
from xcsp_solver.jit import kernel, outlined
from xcsp_solver.problem.vectors import NONE

MAX_HOPS = 4  # a task crosses a longer step at once, so that the work does not grow with the horizon


class Timetable(Propagator):
    """No task, at either bound, overloads the compulsory parts of the others. Heights and the limit are ≥ 0.

    It also raises the limit to the peak, and lowers the greatest lengths and heights.
    """

    priority = SLOW
    reads_holes = False

    profile: Profile

    def subscriptions(self) -> list[tuple[Any, Any]]:
        return self.profile.subscriptions()


@outlined
def _because_load(e: Engine, profile: Profile, first: int, last: int, excluded: int, spare: int) -> int:
    """Add to the reason the tasks whose compulsory parts cover the instants from `first` to `last`.

    Tasks with a total height of up to `spare` are left out. Return how much of that is unused.
    """
    tasks = profile.tasks
    e.work += profile.part_count
    for rank in range(profile.part_count):
        i = profile.parts[rank]
        if i != excluded and tasks.latest[i] <= first and last < tasks.earliest[i] + tasks.duration[i]:
            if profile.height[i] <= spare:
                spare -= profile.height[i]
            else:
                because_started(e, tasks, i, first)
                because_released(e, tasks, i, last + 1 - tasks.duration[i])
                because_min(e, profile.heights[i], profile.height[i])
    return spare


@kernel
def _because_blocked(e: Engine, profile: Profile, i: int, first: int, last: int, load: int) -> None:
    """Add to the reason that, given the others' `load`, task i can run at none of these instants."""
    capacity = max_of(e, profile.limit)
    spare = _because_load(e, profile, first, last, i, load + profile.height[i] - capacity - 1)
    because_max(e, profile.limit, capacity + spare)
    because_min(e, profile.heights[i], profile.height[i])


@kernel
def _raise_limit(e: Engine, profile: Profile) -> bool:
    """Raise the limit to the peak of the profile."""
    load, payload = profile.loads[profile.peak], NO_PAYLOAD
    if load <= min_of(e, profile.limit):
        return True
    needed = min(load, max_of(e, profile.limit) + 1)
    if e.learning:
        middle = (profile.times[profile.peak] + profile.times[profile.peak + 1] - 1) >> 1
        reason = open_reason(e)
        _because_load(e, profile, middle, middle, NONE, load - needed)
        payload = close_reason(e, reason)
    return set_min(e, profile.limit, needed, payload)


@kernel
def _load_of_others(profile: Profile, i: int, step: int) -> int:
    tasks = profile.tasks
    inside = tasks.latest[i] <= profile.times[step] < tasks.earliest[i] + tasks.duration[i]
    return profile.loads[step] - (profile.height[i] if inside else 0)


@outlined
def _cross_step(e: Engine, profile: Profile, i: int, start: int, step: int) -> bool:
    """Task i, which overlaps the step if it begins at `start`, must begin after it."""
    tasks, end, duration = profile.tasks, profile.times[step + 1], profile.tasks.duration[i]
    if not e.learning:
        return delay(e, tasks, i, end, NO_PAYLOAD)
    while start < end:
        first = min(start + duration, end) - 1
        last = first if (end - start) // MAX_HOPS <= duration else end - 1
        reason = open_reason(e)
        _because_blocked(e, profile, i, first, last, _load_of_others(profile, i, step))
        because_released(e, tasks, i, first + 1 - duration)
        start = last + 1
        if not delay(e, tasks, i, start, close_reason(e, reason)):
            return False
    return True


@kernel
def _sweep(e: Engine, profile: Profile, i: int, room: int) -> bool:
    """Push task i past each step at which the others take more than `room`, until it fits."""
    start = profile.tasks.earliest[i]
    step = step_at(profile, start)
    first = step
    while profile.times[step] < start + profile.tasks.duration[i]:
        if profile.loads[step] > room and _load_of_others(profile, i, step) > room:
            if not _cross_step(e, profile, i, start, step):
                return False
            start = profile.times[step + 1]
        step += 1
    e.work += 5 + (step - first) // 3
    return True


@outlined
def _delay_tasks(e: Engine, profile: Profile) -> bool:
    tasks, capacity, peak = profile.tasks, max_of(e, profile.limit), profile.loads[profile.peak]
    for i in range(tasks.count):
        room = capacity - profile.height[i]
        movable = tasks.earliest[i] < tasks.latest[i] and tasks.duration[i] > 0
        if movable and 0 <= room < peak and not _sweep(e, profile, i, room):
            return False
    return True


@outlined
def _cap_height(e: Engine, profile: Profile, i: int) -> bool:
    """Lower the height of task i to what the others leave free during its compulsory part."""
    tasks, load, time = profile.tasks, 0, 0
    step = step_at(profile, tasks.latest[i])
    while max(profile.times[step], tasks.latest[i]) < tasks.earliest[i] + tasks.duration[i]:
        others = profile.loads[step] - (profile.height[i] if has_part(profile, i) else 0)
        if others > load:
            load, time = others, max(profile.times[step], tasks.latest[i])
        e.work += 2
        step += 1
    capacity, payload = max_of(e, profile.limit), NO_PAYLOAD
    if capacity - load >= max_of(e, profile.heights[i]):
        return True
    if e.learning:
        reason = open_reason(e)
        because_max(e, profile.limit, capacity)
        because_min(e, tasks.lengths[i], 1)
        if load:
            _because_load(e, profile, time, time, i, 0)
            because_started(e, tasks, i, time)
            because_released(e, tasks, i, time + 1 - tasks.duration[i])
        payload = close_reason(e, reason)
    return set_max(e, profile.heights[i], capacity - load, payload)


@outlined
def _cap_length(e: Engine, profile: Profile, i: int) -> bool:
    """Shorten task i to end before the first instant, from its latest start on, at which it does not fit."""
    tasks, room, payload = profile.tasks, max_of(e, profile.limit) - profile.height[i], NO_PAYLOAD
    horizon, step = tasks.earliest[i] + max_of(e, tasks.lengths[i]), step_at(profile, tasks.latest[i])
    while profile.times[step] < horizon and _load_of_others(profile, i, step) <= room:
        e.work += 2
        step += 1
    time = max(profile.times[step], tasks.latest[i])
    longest = 0 if room < 0 else min(time, horizon) - tasks.earliest[i]
    if longest >= max_of(e, tasks.lengths[i]):
        return True
    if e.learning:
        reason = open_reason(e)
        _because_blocked(e, profile, i, time, time, _load_of_others(profile, i, step))
        if room >= 0:
            because_started(e, tasks, i, time)
            because_min(e, tasks.starts[i], tasks.earliest[i])
        payload = close_reason(e, reason)
    return set_max(e, tasks.lengths[i], longest, payload)


@kernel
def _cap_shapes(e: Engine, profile: Profile) -> bool:
    tasks, peak = profile.tasks, profile.loads[profile.peak]
    for i in range(tasks.count):
        tallest = max_of(e, profile.heights[i])
        if tallest + peak > max_of(e, profile.limit):
            may_shrink = tallest > profile.height[i] or tallest > max_of(e, profile.limit)
            if may_shrink and tasks.duration[i] and not _cap_height(e, profile, i):
                return False
            if max_of(e, tasks.lengths[i]) > tasks.duration[i] and not _cap_length(e, profile, i):
                return False
    return True


@filtering
def propagate(e: Engine, p: Timetable) -> bool:
    profile = p.profile
    build_profile(e, profile)
    if not (_raise_limit(e, profile) and _cap_shapes(e, profile) and _delay_tasks(e, profile)):
        return False
    mirror_profile(profile)
    return _delay_tasks(e, profile)
