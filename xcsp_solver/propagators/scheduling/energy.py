"""Overload checking for cumulative, by time-table energy (Vilím 2011)."""

from typing import Any

import numpy as np

from xcsp_solver.engine.domains import max_of, min_of
from xcsp_solver.engine.propagator import SLOWEST, Propagator, filtering
from xcsp_solver.engine.pruning import set_min
from xcsp_solver.engine.reasons import because_min, close_reason, open_reason
from xcsp_solver.engine.state import NO_HINT, Engine
from xcsp_solver.jit import Ints, Ints32, kernel, outlined
from xcsp_solver.propagators.scheduling.profile import Profile, build_profile, step_at
from xcsp_solver.propagators.scheduling.tasks import because_released, because_started, sort_by

CALLS_PER_REST = 8  # each so many fruitless checks in a row add one skipped call between checks


class EnergyCheck(Propagator):
    """In each window from an earliest start to a deadline of unplaced tasks, the certain energy fits the limit.

    That is the tasks that lie within it and the compulsory parts of the others. It is redundant beside
    `Timetable`, so while it finds nothing it skips up to `longest_rest` calls in a row, except at the root.
    The limit times the horizon, and the total energy, must fit 62 bits.
    """

    priority = SLOWEST
    reads_holes = False

    profile: Profile
    by_earliest: Ints32
    energy_before: Ints  # of the profile, before each step
    # The unplaced tasks, by earliest start.
    opens: Ints
    closes: Ints
    free_energy: Ints  # outside the compulsory part
    energy_at_open: Ints
    size: int
    longest_rest: int
    rest: int
    fruitless: int

    def __init__(self, profile: Profile, longest_rest: int) -> None:
        count = profile.tasks.count
        super().__init__(profile=profile, longest_rest=longest_rest, by_earliest=np.arange(count))
        self.energy_before = np.zeros(2 * count + 2, np.int64)
        self.opens, self.closes, self.free_energy, self.energy_at_open = np.zeros((4, count), np.int64)

    def subscriptions(self) -> list[tuple[Any, Any]]:
        return self.profile.subscriptions()

    def call_cost(self, arity: int) -> int:
        return 4


@kernel
def _energy_until(p: EnergyCheck, time: int) -> int:
    step = step_at(p.profile, time)
    return p.energy_before[step] + (p.profile.loads[step] * (time - p.profile.times[step]) if step else 0)


@kernel
def _gather(e: Engine, p: EnergyCheck) -> None:
    profile, tasks = p.profile, p.profile.tasks
    for step in range(1, profile.steps - 1):
        width = profile.times[step + 1] - profile.times[step]
        p.energy_before[step + 1] = p.energy_before[step] + profile.loads[step] * width
    sort_by(e, p.by_earliest, tasks.earliest, tasks.count)
    p.size = 0
    for rank in range(tasks.count):
        i = p.by_earliest[rank]
        free = profile.height[i] * min(tasks.duration[i], tasks.latest[i] - tasks.earliest[i])
        if free:
            p.opens[p.size], p.closes[p.size], p.free_energy[p.size] = tasks.earliest[i], tasks.deadline[i], free
            p.energy_at_open[p.size] = _energy_until(p, tasks.earliest[i])
            p.size += 1


@outlined
def _window_reason(e: Engine, profile: Profile, opens: int, closes: int, spare: int) -> int:
    """Each task's overlap with the window, but for an energy of up to `spare`."""
    tasks, reason = profile.tasks, open_reason(e)
    e.work += 8 * tasks.count
    for i in range(tasks.count):
        overlap = min(tasks.earliest[i] + tasks.duration[i], closes) - max(tasks.latest[i], opens)
        if opens <= tasks.earliest[i] and tasks.deadline[i] <= closes:
            overlap = tasks.duration[i]
        energy = max(overlap, 0) * profile.height[i]
        if energy <= spare:
            spare -= energy
        else:
            because_released(e, tasks, i, opens + overlap - tasks.duration[i])
            because_started(e, tasks, i, closes - overlap)
            because_min(e, profile.heights[i], profile.height[i])
    return close_reason(e, reason)


@outlined
def _raise_limit(e: Engine, p: EnergyCheck, opens: int, closes: int, energy: int) -> bool:
    p.fruitless = p.rest = 0
    needed = min((energy - 1) // (closes - opens), max_of(e, p.profile.limit)) + 1
    spare = energy - (needed - 1) * (closes - opens) - 1
    hint = _window_reason(e, p.profile, opens, closes, spare) if e.learning else NO_HINT
    return set_min(e, p.profile.limit, needed, hint)


@kernel
def _check_windows(e: Engine, p: EnergyCheck, closes: int) -> bool:
    """Those that end at `closes`, narrowest first."""
    energy, capacity = _energy_until(p, closes), min_of(e, p.profile.limit)
    e.work += 10 + p.size
    for k in range(p.size - 1, -1, -1):
        if p.closes[k] <= closes:
            energy += p.free_energy[k]
            if energy - p.energy_at_open[k] > capacity * (closes - p.opens[k]):
                if not _raise_limit(e, p, p.opens[k], closes, energy - p.energy_at_open[k]):
                    return False
                capacity = min_of(e, p.profile.limit)
    return True


@filtering
def propagate(e: Engine, p: EnergyCheck) -> bool:
    if p.rest and e.trail.level:
        p.rest -= 1
        return True
    p.fruitless += 1
    p.rest = min(p.fruitless // CALLS_PER_REST, p.longest_rest)
    build_profile(e, p.profile)
    _gather(e, p)
    for k in range(p.size):
        repeated = k > 0 and p.closes[k] == p.closes[k - 1]
        if not (repeated or _check_windows(e, p, p.closes[k])):
            return False
    return True
