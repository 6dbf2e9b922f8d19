"""Dives in the network of LNS: short runs from the root, whose decisions follow one simple plan."""

from typing import NamedTuple

import numpy as np

from xcsp_solver.engine.domains import contains, is_fixed, is_wide, max_of, min_of, random_value, size_of
from xcsp_solver.engine.state import Engine
from xcsp_solver.engine.trail import Cell, update
from xcsp_solver.jit import Ints, Struct, entry, kernel
from xcsp_solver.problem.atoms import EQ, GE, LE, make_atom
from xcsp_solver.problem.vectors import NONE, NOTHING
from xcsp_solver.search.learning.activity import NO_ATOM
from xcsp_solver.search.learning.state import Learner
from xcsp_solver.search.lns.greedy import Greed, cheapest_value

# Which row is next, or on a route which node: see `_key`.
IN_ORDER, EARLIEST, MOST_URGENT, FEWEST_VALUES = range(4)
# Which value a variable takes. HOPED is the bound that suits the objective, and GREEDY the best of those it tries.
LEAST, GREATEST, ANY, HINTED, HOPED, GREEDY = range(6)
MOST_TRIED = 256  # a variable with more values, such as a time, takes the hoped one in a greedy dive
PATIENCE = 15  # a dive goes on for at least so many conflicts after it has got deeper than before
MOST_SCANNED = 2000  # rows, for one decision
GREEDY_WORK, HEAD_START = 150_000_000, 0.03  # for the tries of a whole dive; and the part that is granted at once


class Plan(NamedTuple):
    """A row, such as the machine and the start of one task, is decided in one go. Its last variable gives its key."""

    variables: Ints
    choice: int = IN_ORDER
    value: int = LEAST
    width: int = 1  # of the rows
    # If the variables are a route's successors: one more for each node, such as its time, and the first node's value.
    labels: Ints = NOTHING
    start: int = 0


class Diver(Struct):
    variables: Ints
    count: int
    choice: int
    value: int
    width: int
    labels: Ints
    start: int
    is_route: bool
    hints: Ints  # the nearest that local search has come to a solution
    hopes: Ints
    greed: Greed
    fixed: Cell  # so many of the first variables are known to be fixed
    row: int  # the position of the one that is being decided
    shallowest: int  # the variables of the network that are fixed at the root
    deepest: int  # the most that have been fixed at once
    cutoff: int  # the dive ends when the objective's bound reaches this
    s: Learner

    def __init__(self, learner: Learner, objective_var: int) -> None:
        """The learner's phases must still be those that suit the objective."""
        hopes = learner.activity.phases
        super().__init__(s=learner, hopes=np.array(hopes), hints=np.array(hopes), greed=Greed(objective_var))

    def follow(self, e: Engine, plan: Plan, cutoff: int) -> None:
        self.shallowest, self.cutoff, self.greed.work = e.trail.fixed_count, cutoff, 0
        self.variables, self.choice, self.value, self.width, self.labels, self.start = plan
        self.is_route = len(plan.labels) > 0
        self.count, self.deepest, self.fixed.value, self.row = len(plan.variables), 0, 0, NONE


@kernel
def _key(e: Engine, d: Diver, x: int) -> int:
    return min_of(e, x) if d.choice == EARLIEST else max_of(e, x) if d.choice == MOST_URGENT else size_of(e, x)


@kernel
def _unfixed_in_row(e: Engine, d: Diver) -> int:
    e.work += d.width
    for i in range(d.row, d.row + d.width):
        if not is_fixed(e, d.variables[i]):
            return d.variables[i]
    return NONE


@kernel
def _next_variable(e: Engine, d: Diver) -> int:
    if d.row != NONE and _unfixed_in_row(e, d) != NONE:
        return _unfixed_in_row(e, d)
    first = d.fixed.value
    while first < d.count and is_fixed(e, d.variables[first]):
        first += 1
    e.work += first - d.fixed.value
    update(e, d.fixed, first)
    if first == d.count:
        return NONE
    best = first - first % d.width + d.width - 1
    for i in range(best, best if d.choice == IN_ORDER else min(d.count, best + MOST_SCANNED * d.width), d.width):
        e.work += 1
        if not is_fixed(e, d.variables[i]) and _key(e, d, d.variables[i]) < _key(e, d, d.variables[best]):
            best = i
    d.row = best + 1 - d.width
    return _unfixed_in_row(e, d)


@kernel
def _extend_route(e: Engine, d: Diver, unfixed: int) -> int:
    """From the end of the path that leaves the first node, go on to the node whose label has the least key."""
    node, length, best = 0, 0, NONE
    while length < d.count and is_fixed(e, d.variables[node]):
        node, length = min_of(e, d.variables[node]) - d.start, length + 1
    x = d.variables[node] if length < d.count else unfixed
    e.work += 2 * d.count
    for node in range(1, d.count):  # the return to the first node is left to propagation
        if contains(e, x, d.start + node) and (best == NONE or _key(e, d, d.labels[node]) < _key(e, d, d.labels[best])):
            best = node
    return make_atom(x, LE, min_of(e, x)) if is_wide(e, x) else make_atom(x, EQ, d.start + best)


@kernel
def _value_of(e: Engine, d: Diver, x: int) -> int:
    if d.value == GREEDY and size_of(e, x) <= MOST_TRIED and not is_wide(e, x):
        done = (d.deepest - d.shallowest) / (e.variable_count - d.shallowest)
        credit = int(GREEDY_WORK * (HEAD_START + done)) - d.greed.work
        return cheapest_value(e, d.greed, x, credit) if credit > 0 else random_value(e, x)
    if d.value == HOPED or d.value == GREEDY:
        return min_of(e, x) if d.hopes[x] <= min_of(e, x) else max_of(e, x)
    if d.value == HINTED and contains(e, x, d.hints[x]):
        return d.hints[x]
    return min_of(e, x) if d.value == LEAST else max_of(e, x) if d.value == GREATEST else random_value(e, x)


@entry
def next_decision(e: Engine, d: Diver) -> int:
    if e.trail.fixed_count > d.deepest:
        d.deepest, d.s.run_end = e.trail.fixed_count, max(d.s.run_end, d.s.conflicts + PATIENCE)
    if min_of(e, d.greed.objective_var) >= d.cutoff:
        d.s.run_end = 0
    x = _next_variable(e, d)
    if x == NONE:
        return NO_ATOM
    if d.is_route:
        return _extend_route(e, d, x)
    value = _value_of(e, d, x)
    if value == min_of(e, x):
        return make_atom(x, LE, value)
    return make_atom(x, GE if is_wide(e, x) or value == max_of(e, x) else EQ, value)
