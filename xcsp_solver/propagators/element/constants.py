"""values[index - start] = result, over a list of integers."""

from typing import Any

import numpy as np

from xcsp_solver.engine.atoms import BEYOND, GE, NE
from xcsp_solver.engine.builder import MAX_BITSET_SPAN
from xcsp_solver.engine.domains import contains, is_fixed, max_of, min_of, next_value, size_of, window
from xcsp_solver.engine.propagation import entail
from xcsp_solver.engine.propagator import CALL_COST, MEDIUM, Propagator, explanation, filtering
from xcsp_solver.engine.pruning import fail, fix, remove, remove_window
from xcsp_solver.engine.reasons import because_fixed, because_removed
from xcsp_solver.engine.state import NO_HINT, ON_ANY, ON_BOUNDS, Claim, Engine
from xcsp_solver.engine.trail import Cell, Reversible, update
from xcsp_solver.jit import Int32, Ints, Ints32, Struct, bit, kernel
from xcsp_solver.propagators.mirrored import because_low, low_at, low_of, set_low

SELECTED, RESULT_PRUNED, BELOW, ABOVE, ABSENT = range(5)  # hints; the last three say why an index went

REPEATS_FOR_RESIDUES = 8  # items for each value in the list's range, from which a scan of the index is worth avoiding


class ConstantList(Struct):
    """Shared by all the constraints on one list."""

    values: Ints
    order: Ints32  # the positions, by increasing value
    reached: Ints  # scratch: a bit per value, from the result's least
    count: int

    def __init__(self, values: Ints) -> None:
        super().__init__(values=values, order=np.argsort(values, kind="stable"), count=len(values))
        self.least, self.span = int(values.min()), int(np.ptp(values)) + 1
        self.reached = np.empty(min(self.span - 1, MAX_BITSET_SPAN) // 64 + 1, np.int64)


class ConstantElement(Propagator):
    """With `by_values`, arc consistent; the result then needs a bitset. Else only the result's bounds count.

    The index must lie within the list from the start, and with `by_values` the result within its values' range.
    """

    priority = MEDIUM

    constants: ConstantList
    start: int
    index: Int32
    result: Int32
    by_values: bool
    first: Cell  # in the order of the values, those before `first` and after `last` are out
    last: Cell
    residues: Ints32  # per value from `least`, a position that held it; none for a list with few repeats
    least: int
    has_residues: bool
    result_size: Cell  # at the last scan

    def __init__(self, constants: ConstantList, index: int, result: int, start: int, by_values: bool) -> None:
        super().__init__(constants=constants, index=index, result=result, start=start, by_values=by_values)
        self.last.value = constants.count - 1
        self.least, span = constants.least, constants.span
        self.has_residues = by_values and REPEATS_FOR_RESIDUES * span <= constants.count
        self.residues = np.full(span if self.has_residues else 0, constants.count, np.int32)

    def subscriptions(self) -> list[tuple[Any, Any]]:
        return [(self.index, ON_ANY), (self.result, ON_ANY if self.by_values else ON_BOUNDS)]

    def call_cost(self, arity: int) -> int:
        return 3 * CALL_COST


@kernel
def _advance(e: Engine, p: ConstantElement, sign: int, end: Reversible) -> bool:
    """Move one end inwards, to the first value that is still possible."""
    constants, rank = p.constants, end.value
    while 0 <= rank < constants.count:
        e.work += 3
        position = constants.order[rank]
        value = sign * constants.values[position]
        if value < low_of(e, sign, p.result):
            if not remove(e, p.index, p.start + position, BELOW if sign > 0 else ABOVE):
                return False
        elif contains(e, p.index, p.start + position):
            update(e, end, rank)
            return set_low(e, sign, p.result, value, RESULT_PRUNED)
        rank += sign
    return fail(e, NO_HINT)  # only a wide index gets here, as it ignores removals


@kernel
def _keeps_residues(e: Engine, p: ConstantElement) -> bool:
    """The result has not changed since the last scan, and each of its values still has its position."""
    if not p.has_residues or size_of(e, p.result) != p.result_size.value:
        return False
    value = min_of(e, p.result)
    while value < BEYOND and contains(e, p.index, p.start + p.residues[value - p.least]):
        e.work += 3
        value = next_value(e, p.result, value)
    return value == BEYOND


@kernel
def _filter_values(e: Engine, p: ConstantElement) -> bool:
    """The least index goes last, so that the bound slides once and explanations have few events to walk."""
    reached, low, first = p.constants.reached, min_of(e, p.result), min_of(e, p.index)
    words = ((max_of(e, p.result) - low) >> 6) + 1
    e.work += 4 * (size_of(e, p.index) + words)
    for word in range(words):
        reached[word] = 0
    i = first
    while i < BEYOND:
        value = p.constants.values[i - p.start]
        if contains(e, p.result, value):
            reached[(value - low) >> 6] |= bit(value - low)
            if p.has_residues:
                p.residues[value - p.least] = i - p.start
        elif i != first and not remove(e, p.index, i, ABSENT):
            return False
        i = next_value(e, p.index, i)
    if not contains(e, p.result, p.constants.values[first - p.start]) and not remove(e, p.index, first, ABSENT):
        return False
    for word in range(words):
        start = low + 64 * word
        if not remove_window(e, p.result, start, window(e, p.result, start) & ~reached[word], RESULT_PRUNED):
            return False
    if p.has_residues:
        update(e, p.result_size, size_of(e, p.result))
    return True


@filtering
def propagate(e: Engine, p: ConstantElement) -> bool:
    if is_fixed(e, p.index):
        return fix(e, p.result, p.constants.values[min_of(e, p.index) - p.start], SELECTED) and entail(e)
    if p.by_values:
        return _keeps_residues(e, p) or _filter_values(e, p)
    return _advance(e, p, 1, p.first) and _advance(e, p, -1, p.last)


@kernel
def _rank_of(constants: ConstantList, value: int) -> int:
    """How many of the values are less than this one."""
    low, high = 0, constants.count
    while low < high:
        middle = (low + high) >> 1
        if constants.values[constants.order[middle]] < value:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def _because_unselected(e: Engine, p: ConstantElement, low: int, high: int) -> None:
    first, end = _rank_of(p.constants, low), _rank_of(p.constants, high + 1)
    e.work += 20 + end - first
    for rank in range(first, end):
        because_removed(e, p.index, p.start + p.constants.order[rank])


@kernel
def _because_bound_skips(e: Engine, p: ConstantElement, sign: int, claim: Claim) -> None:
    old = low_at(e, sign, p.result, claim.time)
    because_low(e, sign, p.result, old)
    near, far = sign * old, claim.value - sign
    _because_unselected(e, p, min(near, far), max(near, far))


@explanation
def explain(e: Engine, p: ConstantElement, claim: Claim) -> None:
    if claim.hint == SELECTED:
        because_fixed(e, p.index)
    elif claim.hint == ABSENT:
        because_removed(e, p.result, p.constants.values[claim.value - p.start])
    elif claim.hint != RESULT_PRUNED:
        sign = 1 if claim.hint == BELOW else -1
        because_low(e, sign, p.result, sign * p.constants.values[claim.value - p.start] + 1)
    elif claim.kind == NE:
        _because_unselected(e, p, claim.value, claim.value)
    else:
        _because_bound_skips(e, p, 1 if claim.kind == GE else -1, claim)
