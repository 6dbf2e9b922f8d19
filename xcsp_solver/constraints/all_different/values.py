"""`allDifferent` by value elimination: the value of a fixed variable is removed from the others."""

from collections.abc import Collection, Sequence

import numpy as np

from xcsp_solver.engine.domains import is_fixed, is_wide, min_of
from xcsp_solver.engine.propagator import CALL_COST, Propagator, explanation, filtering, notification
from xcsp_solver.engine.pruning import remove
from xcsp_solver.engine.reasons import because_fixed
from xcsp_solver.engine.state import ON_FIX, Engine, Inference
from xcsp_solver.engine.trail import Cell, update
from xcsp_solver.jit import Ints, Ints32, Struct, kernel
from xcsp_solver.problem.vectors import NOTHING


class Items(Struct):
    """Item i is `variables[i] + offsets[i]`. Items may share only an excepted value."""

    variables: Ints32
    offsets: Ints
    count: int
    excepted: Ints
    excepted_count: int

    def __init__(self, variables: Sequence[int], offsets: Sequence[int], excepted: Collection[int] = ()) -> None:
        super().__init__(variables=variables, offsets=offsets, count=len(variables))
        self.excepted, self.excepted_count = np.array(sorted(excepted), np.int64), len(excepted)


class DifferentValues(Propagator):
    """As strong as one ≠ for each pair. It finds no Hall sets: `DifferentMatching` does that."""

    items: Items
    order: Ints32  # first the items whose value has been spread, then the other fixed ones
    places: Ints32
    spread: Cell
    fixed: Cell
    values: Ints  # if the domains are sparse: each value of each item, in increasing order, and that item
    holders: Ints32
    pair_count: int

    def __init__(self, items: Items, values: Ints = NOTHING, holders: Ints = NOTHING) -> None:
        super().__init__(items=items, order=np.arange(items.count), places=np.arange(items.count))
        by_value = np.argsort(values, kind="stable")
        self.values, self.holders, self.pair_count = values[by_value], holders[by_value].astype(np.int32), len(values)

    def subscriptions(self) -> list[tuple[Ints32, int]]:
        return [(self.items.variables, ON_FIX)]

    def call_cost(self, arity: int) -> int:
        return CALL_COST


@notification
def notice(e: Engine, p: DifferentValues, item: int) -> bool:
    place, fixed = p.places[item], p.fixed.value
    if place >= fixed and is_fixed(e, p.items.variables[item]):
        other = p.order[fixed]
        p.order[place], p.places[other] = other, place
        p.order[fixed], p.places[item] = item, fixed
        update(e, p.fixed, fixed + 1)
    return True


@kernel
def _is_excepted(items: Items, value: int) -> bool:
    for i in range(items.excepted_count):
        if items.excepted[i] == value:
            return True
    return False


@kernel
def _spread_to_holders(e: Engine, p: DifferentValues, item: int, value: int) -> bool:
    """Remove an item's value from the others that had it at the start."""
    items, low, high = p.items, 0, p.pair_count
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if p.values[middle] < value else (low, middle)
    e.work += 30
    while low < p.pair_count and p.values[low] == value:
        other, low, e.work = p.holders[low], low + 1, e.work + 4
        if other != item and not remove(e, items.variables[other], value - items.offsets[other], items.variables[item]):
            return False
    return True


@kernel
def _spread(e: Engine, p: DifferentValues, place: int) -> bool:
    """Remove the value of the fixed item at this place of the order from the other items."""
    items = p.items
    source = items.variables[p.order[place]]
    value = min_of(e, source) + items.offsets[p.order[place]]
    e.work += items.excepted_count
    if _is_excepted(items, value):
        return True
    if p.pair_count:
        return _spread_to_holders(e, p, p.order[place], value)
    # A wide variable may have ignored an earlier removal, and so must meet the earlier items again.
    first = 0 if is_wide(e, source) else place + 1
    e.work += 2 * (items.count - first)
    for i in range(first, items.count):
        item = p.order[i]
        if i != place and not remove(e, items.variables[item], value - items.offsets[item], source):
            return False
    return True


@filtering
def propagate(e: Engine, p: DifferentValues) -> bool:
    events = e.trail.top
    for place in range(p.spread.value, p.fixed.value):
        if not _spread(e, p, place):
            return False
    e.work += 4 * (e.trail.top - events)
    update(e, p.spread, p.fixed.value)
    return True


@explanation
def explain(e: Engine, p: DifferentValues, inference: Inference) -> None:
    because_fixed(e, inference.payload)
