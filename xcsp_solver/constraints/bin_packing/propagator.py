"""Filtering for `binPacking` (Shaw 2004).

Each load lies between what its bin holds and what it may still hold. An item is kept out of a bin that it would
overfill, and put in one that needs it. Shaw's knapsack test then moves a load's bounds past totals that no subset of
the items reaches. His lower bound on the number of bins is left out. This is weaker than bounds consistency, which is
NP-hard.
"""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from xcsp_solver.constraints.bitsets import bitsets_of
from xcsp_solver.engine.domains import is_fixed, max_of, min_of, window
from xcsp_solver.engine.propagator import CALL_COST, MEDIUM, Propagator, explanation, filtering, notification
from xcsp_solver.engine.pruning import fix, remove, set_max, set_min
from xcsp_solver.engine.reasons import (
    because_fixed,
    because_max,
    because_min,
    because_removed,
    close_reason,
    contains_at,
    fixed_at,
    max_at,
    min_at,
    open_reason,
)
from xcsp_solver.engine.state import NO_PAYLOAD, ON_ANY, ON_BOUNDS, Engine, Inference
from xcsp_solver.engine.trail import store
from xcsp_solver.jit import Bytes, Ints, Ints32, bit, clear_lowest, kernel, lowest_bit, outlined
from xcsp_solver.problem.vectors import NONE

# The rules. A payload is a rule, plus RULES times the bin or the item that it prunes.
LOAD_RAISED, LOAD_LOWERED, ITEM_EXCLUDED, ITEM_COMMITTED = range(4)
RULES = 4


class BinLoads(Propagator):
    """Keeps, for each bin, the size of its placed items and of its *candidates*: those that may still go there.

    `knapsack` turns the knapsack test on. Sizes are positive, and the items must start with no values but the numbers
    of bins. The sum of the loads is left to a linear constraint.
    """

    wakes_on: ClassVar = {"items": ON_ANY, "loads": ON_BOUNDS}
    priority = MEDIUM

    items: Ints32  # by decreasing size
    sizes: Ints
    loads: Ints32
    count: int
    bin_count: int
    first: int  # the number of the first bin
    total: int
    knapsack: bool
    words: int
    candidates: Ints  # per item, a bit for each bin that it may go to; none once it is placed
    packed: Ints  # per bin, the size of its placed items
    possible: Ints  # and that with its candidates
    cursors: Ints  # the items before this one are no candidates of the bin
    changed: Ints32
    is_changed: Bytes
    changed_count: int
    pool: Ints  # scratch: the sizes of one bin's candidates

    def __init__(self, items: Ints, sizes: Sequence[int], loads: Ints, first: int, knapsack: bool) -> None:
        order, bins = np.argsort(np.negative(sizes), kind="stable"), len(loads)
        super().__init__(items=np.take(items, order), sizes=np.take(sizes, order), loads=loads, pool=order)
        self.count, self.bin_count, self.first, self.total = len(items), bins, first, sum(sizes)
        self.knapsack, self.words = knapsack, (bins + 63) // 64
        self.candidates = np.tile(bitsets_of(np.full(bins, True), self.words), self.count)
        self.packed, self.cursors = np.zeros((2, bins), np.int64)
        self.possible = np.full(bins, self.total)
        self.changed, self.is_changed = np.zeros(bins, np.int32), np.zeros(bins, np.int8)

    def call_cost(self, arity: int) -> int:
        return CALL_COST


@kernel
def _touch(p: BinLoads, b: int) -> None:
    if not p.is_changed[b]:
        p.is_changed[b] = 1
        p.changed[p.changed_count] = b
        p.changed_count += 1


@notification
def notice(e: Engine, p: BinLoads, position: int) -> bool:
    if position >= p.count:
        _touch(p, position - p.count)
        return True
    item, size = p.items[position], p.sizes[position]
    home = min_of(e, item) - p.first if is_fixed(e, item) else NONE
    e.work += 2 * (p.words - 1)
    for word in range(p.words):
        old = p.candidates[position * p.words + word]
        lost = old if home != NONE else old & ~window(e, item, p.first + 64 * word)
        if lost:
            store(e, p.candidates, position * p.words + word, old & ~lost)
        while lost:
            e.work += 5
            b = 64 * word + lowest_bit(lost)
            if b == home:
                store(e, p.packed, b, p.packed[b] + size)
            else:
                store(e, p.possible, b, p.possible[b] - size)
            _touch(p, b)
            lost = clear_lowest(lost)
    return True


@kernel
def _is_candidate(p: BinLoads, i: int, b: int) -> bool:
    return p.candidates[i * p.words + (b >> 6)] & bit(b) != 0


@kernel
def _filter_items(e: Engine, p: BinLoads, b: int) -> bool:
    """Exclude the candidates that are larger than the room in bin b, and commit those that it cannot do without."""
    room, slack = max_of(e, p.loads[b]) - p.packed[b], p.possible[b] - min_of(e, p.loads[b])
    i = p.cursors[b]
    while i < p.count and p.sizes[i] > min(room, slack):
        e.work += 2
        if _is_candidate(p, i, b):
            if p.sizes[i] > room and not remove(e, p.items[i], p.first + b, ITEM_EXCLUDED + RULES * i):
                return False
            if p.sizes[i] > slack and not fix(e, p.items[i], p.first + b, ITEM_COMMITTED + RULES * i):
                return False
        i += 1
    if i != p.cursors[b]:
        store(e, p.cursors, b, i)
    return True


@kernel
def _gap_around(sizes: Ints, count: int, target: int) -> tuple[int, int]:
    """Shaw's test: two neighbouring subset sums with the target strictly between, or the target twice.

    The sizes decrease, and the target lies strictly between 0 and their sum.
    """
    large, small, taken, edge = 0, 0, 0, count - 1  # the sums of the first `taken`, and of those past `edge`
    while small + sizes[edge] < target:
        small += sizes[edge]
        edge -= 1
    above = sizes[edge]  # the sum of the `taken + 1` from `edge` on
    while large < target and above <= target:
        large += sizes[taken]
        taken += 1
        if large < target:
            edge += 1
            above, small = above + sizes[edge], small - sizes[edge]
            while large + small >= target:
                edge += 1
                small -= sizes[edge]
                above += sizes[edge] - sizes[edge - taken - 1]
    return (large + small, above) if large < target < above else (target, target)


@outlined
def _gap_reason(e: Engine, p: BinLoads, b: int, below: int, above: int, rising: bool) -> int:
    if not e.learning:
        return NO_PAYLOAD
    reason = open_reason(e)
    e.work += 4 * p.count
    for i in range(p.count):
        if not _is_candidate(p, i, b):
            if contains_at(e, p.items[i], p.first + b, e.trail.top):
                because_fixed(e, p.items[i])
            else:
                because_removed(e, p.items[i], p.first + b)
    if rising:
        because_min(e, p.loads[b], below + 1)
    else:
        because_max(e, p.loads[b], above - 1)
    return close_reason(e, reason)


@outlined
def _skip_gaps(e: Engine, p: BinLoads, b: int) -> bool:
    """The knapsack test on both bounds of the load of bin b."""
    load, packed, count = p.loads[b], p.packed[b], 0
    e.work += p.count // 2
    for i in range(p.count):
        p.pool[count] = p.sizes[i]
        count += _is_candidate(p, i, b)
    for side in range(2):
        bound = min_of(e, load) if side else max_of(e, load)
        if packed < bound < p.possible[b]:
            below, above = _gap_around(p.pool, count, bound - packed)
            if below < above:
                below, above = packed + below, packed + above
                payload = _gap_reason(e, p, b, below, above, side == 1)
                if not (set_min(e, load, above, payload) if side else set_max(e, load, below, payload)):
                    return False
    return True


@filtering
def propagate(e: Engine, p: BinLoads) -> bool:
    while p.changed_count:
        p.changed_count -= 1
        b = p.changed[p.changed_count]
        p.is_changed[b] = 0
        e.work += 8
        if not set_min(e, p.loads[b], p.packed[b], LOAD_RAISED + RULES * b):
            return False
        if not set_max(e, p.loads[b], p.possible[b], LOAD_LOWERED + RULES * b):
            return False
        before = e.trail.top
        if not _filter_items(e, p, b):
            return False
        settled = e.trail.top == before  # else the bin is read again, with fewer candidates
        if p.knapsack and settled and p.packed[b] < p.possible[b] and not _skip_gaps(e, p, b):
            return False
    return True


@kernel
def _was_decided(e: Engine, item: int, value: int, inside: bool, time: int) -> bool:
    if inside:
        return fixed_at(e, item, time) and min_of(e, item) == value
    return not contains_at(e, item, value, time)


@kernel
def _because_items(e: Engine, p: BinLoads, b: int, inside: bool, needed: int, skipped: int, time: int) -> int:
    """Cite items in the bin, or out of it, until their sizes reach what is needed, and return their total.

    Those decided at the root come first, as they cost no atom, and then the largest.
    """
    value, size = p.first + b, 0
    e.work += 3 * p.count
    for i in range(p.count):
        if i != skipped and _was_decided(e, p.items[i], value, inside, 0):
            size += p.sizes[i]
    for i in range(p.count):
        item = p.items[i]
        if size >= needed:
            break
        if i != skipped and _was_decided(e, item, value, inside, time) and not _was_decided(e, item, value, inside, 0):
            size += p.sizes[i]
            if inside:
                because_fixed(e, item)
            else:
                because_removed(e, item, value)
    return size


@explanation
def explain(e: Engine, p: BinLoads, inference: Inference) -> None:
    rule, subject, time = inference.payload % RULES, inference.payload // RULES, inference.time
    if rule == LOAD_RAISED:
        _because_items(e, p, subject, True, inference.value, NONE, time)
    elif rule == LOAD_LOWERED:
        _because_items(e, p, subject, False, p.total - inference.value, NONE, time)
    elif rule == ITEM_EXCLUDED:
        b, size = inference.value - p.first, p.sizes[subject]
        inside = _because_items(e, p, b, True, max_at(e, p.loads[b], time) - size + 1, subject, time)
        because_max(e, p.loads[b], inside + size - 1)
    else:
        b, others = inference.value - p.first, p.total - p.sizes[subject]
        outside = _because_items(e, p, b, False, others - min_at(e, p.loads[b], time) + 1, subject, time)
        because_min(e, p.loads[b], others - outside + 1)
