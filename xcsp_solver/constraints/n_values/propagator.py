"""Filtering for `nValues` (Bessiere et al. 2006).

The lower bound is a greedy set of variables with disjoint domains, the fixed ones first. The upper bound is the values
that are taken, plus one for each variable that could add one; the paper's bound by matching is left out. The variables
are pruned when the result is at either bound. This is weaker than arc consistency, which is NP-hard.
"""

from collections.abc import Collection, Sequence
from typing import ClassVar

import numpy as np

from xcsp_solver.constraints.bitsets import bitsets_of
from xcsp_solver.engine.domains import is_fixed, max_of, min_of, window
from xcsp_solver.engine.propagator import SLOW, Propagator, filtering
from xcsp_solver.engine.pruning import remove_window, set_max, set_min
from xcsp_solver.engine.state import NO_PAYLOAD, ON_ANY, ON_BOUNDS, Engine
from xcsp_solver.jit import Int32, Ints, Ints32, kernel, popcount


class DistinctCount(Propagator):
    """Works from scratch at each call. The variables need a bitset."""

    wakes_on: ClassVar = {"variables": ON_ANY, "result": ON_BOUNDS}
    priority = SLOW

    variables: Ints32
    count: int
    result: Int32
    low: int
    words: int
    counted: Ints  # a bit for each value from `low` that is not excepted
    taken: Ints  # scratch: the values of the fixed variables
    disjoint: Ints  # of the disjoint ones
    possible: Ints  # of all

    def __init__(self, variables: Sequence[int], result: int, low: int, high: int, excepted: Collection[int]) -> None:
        words = (high - low) // 64 + 1
        super().__init__(variables=variables, count=len(variables), result=result, low=low, words=words)
        self.counted = bitsets_of(~np.isin(np.arange(low, low + 64 * words), list(excepted)), words)
        self.taken, self.disjoint, self.possible = np.zeros((3, words), np.int64)

    def call_cost(self, arity: int) -> int:
        return 2 * arity * (1 + self.words)


@kernel
def _gather(e: Engine, p: DistinctCount, x: int, bits: Ints) -> None:
    for word in range(p.words):
        bits[word] |= window(e, x, p.low + (word << 6)) & p.counted[word]


@kernel
def _size(p: DistinctCount, bits: Ints) -> int:
    size = 0
    for word in range(p.words):
        size += popcount(bits[word])
    return size


@kernel
def _compare(e: Engine, p: DistinctCount, x: int, bits: Ints) -> tuple[bool, bool]:
    """Whether x has a value that is among these or excepted, and whether it has another."""
    inside, outside = 0, 0
    for word in range(p.words):
        values, new = window(e, x, p.low + (word << 6)), p.counted[word] & ~bits[word]
        inside, outside = inside | values & ~new, outside | values & new
    return inside != 0, outside != 0


@kernel
def _remove(e: Engine, p: DistinctCount, x: int, bits: Ints, flip: int) -> bool:
    """Remove from x the values that are counted and not among `bits`; with a flip of -1, all its other values."""
    for word in range(p.words):
        start = p.low + (word << 6)
        if not remove_window(e, x, start, window(e, x, start) & ((p.counted[word] & ~bits[word]) ^ flip), NO_PAYLOAD):
            return False
    return True


@filtering
def propagate(e: Engine, p: DistinctCount) -> bool:
    for word in range(p.words):
        p.taken[word] = 0
    for i in range(p.count):
        if is_fixed(e, p.variables[i]):
            _gather(e, p, p.variables[i], p.taken)
    for word in range(p.words):
        p.disjoint[word] = p.possible[word] = p.taken[word]
    least = most = _size(p, p.taken)
    for i in range(p.count):
        x = p.variables[i]
        if not is_fixed(e, x):
            _gather(e, p, x, p.possible)
            most += _compare(e, p, x, p.taken)[1]
            if not _compare(e, p, x, p.disjoint)[0]:
                _gather(e, p, x, p.disjoint)
                least += 1
    ceiling = min(most, _size(p, p.possible))
    if not (set_min(e, p.result, least, NO_PAYLOAD) and set_max(e, p.result, ceiling, NO_PAYLOAD)):
        return False
    for i in range(p.count):
        x = p.variables[i]
        if least == max_of(e, p.result) and not _remove(e, p, x, p.disjoint, 0):
            return False
        if most == min_of(e, p.result) and _compare(e, p, x, p.taken)[1] and not _remove(e, p, x, p.taken, -1):
            return False
    return True
