"""x + gap ≤ y."""

from typing import ClassVar

from xcsp_solver.engine.atoms import GE
from xcsp_solver.engine.domains import max_of, min_of
from xcsp_solver.engine.inequalities import Inequality, state_difference
from xcsp_solver.engine.propagator import Propagator, explanation, filtering, inequality
from xcsp_solver.engine.pruning import set_max, set_min
from xcsp_solver.engine.reasons import because_max, because_min
from xcsp_solver.engine.state import ON_MAX, ON_MIN, Claim, Engine, Event
from xcsp_solver.jit import Int32


class Difference(Propagator):
    """Arc consistent, on two distinct variables."""

    wakes_on: ClassVar = {"x": ON_MIN, "y": ON_MAX}
    idempotent = True
    reads_holes = False

    x: Int32
    y: Int32
    gap: int

    def call_cost(self, arity: int) -> int:
        return 6


@filtering
def propagate(e: Engine, p: Difference) -> bool:
    return set_min(e, p.y, min_of(e, p.x) + p.gap, 0) and set_max(e, p.x, max_of(e, p.y) - p.gap, 0)


@explanation
def explain(e: Engine, p: Difference, claim: Claim) -> None:
    if claim.kind == GE:
        because_min(e, p.x, claim.value - p.gap)
    else:
        because_max(e, p.y, claim.value + p.gap)


@inequality
def state(e: Engine, p: Difference, event: Event, row: Inequality) -> bool:
    return state_difference(row, p.x, p.gap, p.y)
