"""Filtering circuit by strong connectivity, explained by the arcs missing from a cut (Francis and Stuckey 2014).

Ours finds no strongly connected components. It only searches forwards and backwards from one required node, on the
bitsets of the domains.
"""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from xcsp_solver.engine.domains import contains, is_fixed, max_of, min_of, window
from xcsp_solver.engine.propagator import CALL_COST, SLOW, Propagator, filtering
from xcsp_solver.engine.pruning import fix
from xcsp_solver.engine.reasons import (
    because_fixed,
    because_removed,
    close_reason,
    had_bit_at,
    max_at,
    min_at,
    open_reason,
)
from xcsp_solver.engine.state import NO_PAYLOAD, ON_ANY, Engine
from xcsp_solver.jit import Ints, Ints32, bit, clear_lowest, kernel, lowest_bit, outlined
from xcsp_solver.problem.vectors import NONE


class Connectivity(Propagator):
    """Once some node is required, a node that it cannot reach, or that cannot reach it, loops on itself.

    Every value of a successor must be a node, from `start` on.
    """

    wakes_on: ClassVar = {"successors": ON_ANY}
    priority = SLOW

    successors: Ints32
    queue: Ints32  # scratch: the nodes of `enclosed`
    enclosed: Ints  # scratch: a bit per node of a set that no arc leaves
    count: int
    words: int
    start: int
    longest_pause: int  # if not 0 it is throttled: it skips ever more calls, up to so many, while it finds nothing
    pause: int  # the calls that it skips after an idle one
    skips: int  # that are left of those

    def __init__(self, successors: Sequence[int], start: int, longest_pause: int = 0) -> None:
        count, words = len(successors), (len(successors) + 63) // 64
        super().__init__(successors=successors, count=count, words=words, start=start, longest_pause=longest_pause)
        self.queue, self.enclosed = np.zeros(count, np.int32), np.zeros(words, np.int64)

    def call_cost(self, arity: int) -> int:
        return CALL_COST


@kernel
def _is_enclosed(p: Connectivity, node: int) -> bool:
    return p.enclosed[node >> 6] & bit(node) != 0


@kernel
def _word_range(e: Engine, p: Connectivity, node: int) -> tuple[int, int]:
    x = p.successors[node]
    return (min_of(e, x) - p.start) >> 6, ((max_of(e, x) - p.start) >> 6) + 1


@kernel
def _exits(e: Engine, p: Connectivity, node: int, word: int) -> int:
    """One word of the bitset of a node's possible successors outside `enclosed`."""
    e.work += 4
    return window(e, p.successors[node], p.start + (word << 6)) & ~p.enclosed[word]


@kernel
def _enclose_reachable(e: Engine, p: Connectivity, root: int) -> int:
    """Set `enclosed` to the nodes that the root reaches, and return their number."""
    for word in range(p.words):
        p.enclosed[word] = 0
    p.enclosed[root >> 6], p.queue[0] = bit(root), root
    size, done = 1, 0
    while done < size < p.count:
        first, end = _word_range(e, p, p.queue[done])
        for word in range(first, end):
            found = _exits(e, p, p.queue[done], word)
            p.enclosed[word] |= found
            while found:
                p.queue[size] = (word << 6) + lowest_bit(found)
                size += 1
                found = clear_lowest(found)
        done += 1
    return size


@kernel
def _has_exit(e: Engine, p: Connectivity, node: int) -> bool:
    first, end = _word_range(e, p, node)
    while first < end and not _exits(e, p, node, first):
        first += 1
    return first < end


@kernel
def _release_returning(e: Engine, p: Connectivity, root: int, size: int) -> int:
    """Take out the nodes that reach the root, in sweeps of alternate directions. Return how many are left."""
    p.enclosed[root >> 6] &= ~bit(root)
    low, high, step, moved = 1, size - 1, -1, True
    while moved and low <= high:
        source, end = (low, high + 1) if step > 0 else (high, low - 1)
        target = source
        while source != end:
            node = p.queue[source]
            if _has_exit(e, p, node):
                p.enclosed[node >> 6] &= ~bit(node)
            else:
                p.queue[target] = node
                target += step
            source += step
        low, high = (low, target - 1) if step > 0 else (target + 1, high)
        moved, step = target != end, -step
    return high - low + 1


@kernel
def _because_no_exit(e: Engine, p: Connectivity, node: int) -> None:
    """Add to the reason that no arc leads from this node out of `enclosed`."""
    x = p.successors[node]
    low, high, is_tied = min_at(e, x, 0), max_at(e, x, 0), is_fixed(e, x)
    e.work += high - low
    for value in range(low, high + 1):
        if not _is_enclosed(p, value - p.start) and had_bit_at(e, x, value, 0):
            if is_tied:
                because_fixed(e, x)
                return
            because_removed(e, x, value)


@kernel
def _cut_reason(e: Engine, p: Connectivity, root: int) -> int:
    reason = open_reason(e)
    because_removed(e, p.successors[root], p.start + root)
    for node in range(p.count):
        if _is_enclosed(p, node):
            _because_no_exit(e, p, node)
    return close_reason(e, reason)


@outlined
def _leave_far_side_out(e: Engine, p: Connectivity, root: int) -> bool:
    """Make the nodes across the cut from the root loop, since the cycle cannot cross it both ways."""
    payload = NO_PAYLOAD
    e.work += 2 * p.count
    for node in range(p.count):
        x, loop = p.successors[node], p.start + node
        if _is_enclosed(p, node) != _is_enclosed(p, root) and not (is_fixed(e, x) and min_of(e, x) == loop):
            if e.learning and payload == NO_PAYLOAD:
                payload = _cut_reason(e, p, root)
            if not fix(e, x, loop, payload):
                return False
    return True


@kernel
def _required_node(e: Engine, p: Connectivity) -> int:
    for node in range(p.count):
        if not contains(e, p.successors[node], p.start + node):
            return node
    return NONE


@kernel
def _filter(e: Engine, p: Connectivity) -> bool:
    e.work += p.count
    root = _required_node(e, p)
    if root == NONE:
        return True
    size = _enclose_reachable(e, p, root)
    if size < p.count and not _leave_far_side_out(e, p, root):
        return False
    return not _release_returning(e, p, root, size) or _leave_far_side_out(e, p, root)


@filtering
def propagate(e: Engine, p: Connectivity) -> bool:
    if p.skips and e.trail.level:
        p.skips -= 1
        return True
    events = e.trail.top
    consistent = _filter(e, p)
    p.skips = p.pause = min(2 * p.pause + 1, p.longest_pause) if consistent and e.trail.top == events else 0
    return consistent
