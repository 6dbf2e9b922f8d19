"""The sum of some 0/1 variables is even, or odd."""

from collections.abc import Sequence
from typing import ClassVar

from xcsp_solver.engine.domains import is_fixed, min_of
from xcsp_solver.engine.propagator import CALL_COST, Propagator, filtering, notification
from xcsp_solver.engine.pruning import fail, fix
from xcsp_solver.engine.state import NO_HINT, ON_FIX, Engine
from xcsp_solver.jit import Ints32, kernel


class Parity(Propagator):
    """Arc consistent, on two distinct variables or more. It sleeps while two watched ones are unfixed."""

    wakes_on: ClassVar = {"variables": ON_FIX}
    idempotent = True
    reads_holes = False

    variables: Ints32
    count: int
    remainder: int
    first: int  # the watched positions, which backtracking leaves valid
    second: int

    def __init__(self, variables: Sequence[int], remainder: int) -> None:
        super().__init__(variables=variables, count=len(variables), remainder=remainder, first=0, second=1)

    def call_cost(self, arity: int) -> int:
        return CALL_COST + arity


@notification
def notice(e: Engine, p: Parity, position: int) -> bool:
    return position == p.first or position == p.second


@kernel
def _moved_watch(e: Engine, p: Parity, watch: int, other: int) -> int:
    if is_fixed(e, p.variables[watch]):
        for position in range(p.count):
            if position != other and not is_fixed(e, p.variables[position]):
                return position
    return watch


@filtering
def propagate(e: Engine, p: Parity) -> bool:
    p.first = _moved_watch(e, p, p.first, p.second)
    p.second = _moved_watch(e, p, p.second, p.first)
    last, other = p.variables[p.first], p.variables[p.second]
    if is_fixed(e, last):
        last, other = other, last
    if not is_fixed(e, other):
        return True
    missing = p.remainder
    for position in range(p.count):
        missing ^= min_of(e, p.variables[position])
    if is_fixed(e, last):
        return missing == 0 or fail(e, NO_HINT)
    return fix(e, last, missing, NO_HINT)
