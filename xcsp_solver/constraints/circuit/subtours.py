"""Subtour elimination for circuit, by the check and prevent rules, explained as by Francis and Stuckey (2014).

Check: once fixed arcs close a cycle, every other node is left out, as its own successor. Prevent: a path of fixed arcs
may not close while a node outside it is required, which means that it cannot be its own successor.
"""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from xcsp_solver.engine.domains import contains, is_fixed, min_of
from xcsp_solver.engine.propagation import entail
from xcsp_solver.engine.propagator import CALL_COST, MEDIUM, Propagator, explanation, filtering, notification
from xcsp_solver.engine.pruning import fail, fix, remove
from xcsp_solver.engine.reasons import because_fixed, because_removed, close_reason, contains_at, open_reason
from xcsp_solver.engine.state import NO_PAYLOAD, ON_ANY, Engine, Inference
from xcsp_solver.engine.trail import Cell, store, update
from xcsp_solver.jit import Bytes, Ints, Ints32, kernel, outlined
from xcsp_solver.problem.vectors import NONE

OPTIONAL, REQUIRED, LINKED = range(3)  # a node may still loop; may not; or has its successor


class Subtours(Propagator):
    """The check and prevent rules. That some node is on the cycle is left to a clause.

    It keeps the two ends of each path, so a new arc costs constant time (Caseau and Laburthe 1997).

    Every value of a successor must be a node, from `start` on.
    """

    wakes_on: ClassVar = {"successors": ON_ANY}
    priority = MEDIUM

    successors: Ints32
    states: Ints  # of each node, as last noticed
    required: Cell  # the nodes that cannot loop
    linked: Ints32  # the nodes that have their successor, in the order of noticing
    noticed: Cell
    joined: Cell  # so many of those have been joined to their paths
    preceding: Ints  # per node, the source of the fixed arc that enters it, or NONE
    first_of: Ints  # per path of fixed arcs, under its last node
    last_of: Ints  # these two under its first
    arcs_of: Ints
    closable: Cell  # the last node of the one path that may hold all the required nodes, or NONE
    marked: Bytes  # scratch
    count: int
    start: int

    def __init__(self, successors: Sequence[int], start: int) -> None:
        count = len(successors)
        super().__init__(successors=successors, count=count, start=start, linked=np.zeros(count, np.int32))
        self.states, self.arcs_of = np.zeros((2, count), np.int64)
        self.first_of, self.last_of, self.preceding = np.arange(count), np.arange(count), np.full(count, NONE)
        self.marked, self.closable.value = np.zeros(count, np.int8), NONE

    def call_cost(self, arity: int) -> int:
        return CALL_COST


@kernel
def _successor(e: Engine, p: Subtours, node: int) -> int:
    return min_of(e, p.successors[node]) - p.start


@notification
def notice(e: Engine, p: Subtours, node: int) -> bool:
    x = p.successors[node]
    can_loop = contains(e, x, p.start + node)
    state = LINKED if is_fixed(e, x) else OPTIONAL if can_loop else REQUIRED
    if state == p.states[node]:
        return False
    if p.states[node] == OPTIONAL and not can_loop:
        update(e, p.required, p.required.value + 1)
    if state == LINKED:
        p.linked[p.noticed.value] = node
        update(e, p.noticed, p.noticed.value + 1)
    store(e, p.states, node, state)
    return True


@outlined
def _refuse_junction(e: Engine, p: Subtours, node: int, other: int) -> bool:
    """Fail, since two nodes have the same successor."""
    if not e.learning:
        return fail(e, NO_PAYLOAD)
    reason = open_reason(e)
    because_fixed(e, p.successors[node])
    because_fixed(e, p.successors[other])
    return fail(e, close_reason(e, reason))


@outlined
def _leave_others_out(e: Engine, p: Subtours, node: int) -> bool:
    """The check rule: this node is on a cycle of fixed arcs, so each node outside that cycle loops."""
    e.work += 3 * p.count
    for other in range(p.count):
        p.marked[other] = 0
    reason = open_reason(e) if e.learning else 0
    while not p.marked[node]:
        if e.learning:
            because_fixed(e, p.successors[node])
        p.marked[node] = 1
        node = _successor(e, p, node)
    payload = close_reason(e, reason) if e.learning else NO_PAYLOAD
    for other in range(p.count):
        if not (p.marked[other] or fix(e, p.successors[other], p.start + other, payload)):
            return False
    return entail(e)


@kernel
def _keep_path_open(e: Engine, p: Subtours, last: int) -> bool:
    """The prevent rule, for the path that ends at this node."""
    first = p.first_of[last]
    if p.required.value == p.arcs_of[first] + int(p.states[last] != OPTIONAL):
        update(e, p.closable, last)
        return True
    return remove(e, p.successors[last], p.start + first, last)


@filtering
def propagate(e: Engine, p: Subtours) -> bool:
    for i in range(p.joined.value, p.noticed.value):
        node = p.linked[i]
        target, first = _successor(e, p, node), p.first_of[node]
        e.work += 12
        if p.preceding[target] != NONE:
            return _refuse_junction(e, p, node, p.preceding[target])
        store(e, p.preceding, target, node)
        if target == node:
            continue
        if target == first:
            return _leave_others_out(e, p, node)
        last = p.last_of[target]
        store(e, p.last_of, first, last)
        store(e, p.first_of, last, first)
        store(e, p.arcs_of, first, p.arcs_of[first] + 1 + p.arcs_of[target])
        if p.states[last] != LINKED and not _keep_path_open(e, p, last):
            return False
    update(e, p.joined, p.noticed.value)
    last = p.closable.value
    return last == NONE or p.states[last] == LINKED or _keep_path_open(e, p, last)


@explanation
def explain(e: Engine, p: Subtours, inference: Inference) -> None:
    """Why a path may not close: its arcs, and a required node outside it, at best one that is so at the root."""
    e.work += 2 * p.count
    for node in range(p.count):
        p.marked[node] = 0
    node = inference.value - p.start
    while node != inference.payload:
        because_fixed(e, p.successors[node])
        p.marked[node] = 1
        node = _successor(e, p, node)
    p.marked[node], required = 1, NONE
    for node in range(p.count):
        if not (p.marked[node] or contains_at(e, p.successors[node], p.start + node, inference.time)):
            if not contains_at(e, p.successors[node], p.start + node, 0):
                return
            required = node
    because_removed(e, p.successors[required], p.start + required)
