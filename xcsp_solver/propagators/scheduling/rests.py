"""Skipping the calls of a redundant propagator that finds nothing."""

from xcsp_solver.engine.state import Engine
from xcsp_solver.jit import Struct, kernel

CALLS_PER_REST = 8  # each so many fruitless calls in a row add one skipped call between calls


class Rests(Struct):
    longest: int
    left: int
    fruitless: int


@kernel
def is_resting(e: Engine, rests: Rests) -> bool:
    """Never at the root. A call that goes ahead counts as fruitless until `note_success`."""
    if rests.left and e.trail.level:
        rests.left -= 1
        return True
    rests.fruitless += 1
    rests.left = min(rests.fruitless // CALLS_PER_REST, rests.longest)
    return False


@kernel
def note_success(rests: Rests) -> None:
    rests.fruitless = rests.left = 0
