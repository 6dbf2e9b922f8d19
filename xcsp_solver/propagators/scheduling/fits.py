"""Where each task fitted at the last call, at whatever node. It still does, unless the profile has grown there."""

import numpy as np

from xcsp_solver.engine.atoms import BEYOND
from xcsp_solver.jit import Ints, Records, Struct, inlined, kernel
from xcsp_solver.propagators.scheduling.profile import Profile
from xcsp_solver.propagators.scheduling.tasks import Tasks


class Shape(Struct):
    latest: int  # with `finish`, the ends of the compulsory part
    finish: int
    duration: int
    height: int


class Fits(Struct):
    shapes: Records[Shape]
    starts: Ints  # for each task: in forward time, and in the mirror
    capacity: int
    are_known: bool  # the last call went to its end
    grown_from: int  # in forward time
    grown_to: int

    def make_room(self, count: int) -> None:
        self.shapes, self.starts = Records(Shape, count), np.zeros(2 * count, np.int64)


@kernel
def find_growth(fits: Fits, profile: Profile, capacity: int) -> None:
    """Just after the profile is built."""
    tasks, first, end = profile.tasks, BEYOND, -BEYOND
    if not fits.are_known or capacity < fits.capacity:
        first, end = -BEYOND, BEYOND
    for i in range(tasks.count):
        old, latest, finish = fits.shapes[i], tasks.latest[i], profile.finish[i]
        if latest < finish and (latest < old.latest or finish > old.finish or profile.height[i] > old.height):
            first, end = min(first, latest), max(end, finish)
        if tasks.duration[i] > old.duration or profile.height[i] > old.height:
            fits.starts[2 * i] = fits.starts[2 * i + 1] = BEYOND
        old.latest, old.finish, old.duration, old.height = latest, finish, tasks.duration[i], profile.height[i]
    fits.grown_from, fits.grown_to, fits.capacity, fits.are_known = first, end, capacity, False


@inlined
def still_fits(fits: Fits, tasks: Tasks, i: int) -> bool:
    start = tasks.earliest[i]
    first, end = (-fits.grown_to, -fits.grown_from) if tasks.mirrored else (fits.grown_from, fits.grown_to)
    return start == fits.starts[2 * i + tasks.mirrored] and (start >= end or start + tasks.duration[i] <= first)


@inlined
def note_fit(fits: Fits, tasks: Tasks, i: int, start: int) -> None:
    fits.starts[2 * i + tasks.mirrored] = start
