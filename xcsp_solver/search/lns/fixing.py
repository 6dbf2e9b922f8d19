"""Narrowing a neighbourhood by propagation (Perron, Shaw and Furnon 2004).

Variables take their current values one by one, until few enough are left free. Next comes the variable that the last
one has reduced most. A value that conflicts with what the round demands is skipped, so its variable stays free.
"""

import numpy as np

from xcsp_solver.engine.control import UNLIMITED_WORK
from xcsp_solver.engine.domains import contains, is_fixed
from xcsp_solver.engine.probing import Prober, probe
from xcsp_solver.engine.propagation import CONSISTENT
from xcsp_solver.engine.state import Engine
from xcsp_solver.engine.trail import backtrack
from xcsp_solver.jit import Ints, call, kernel, outlined
from xcsp_solver.problem.atoms import EQ
from xcsp_solver.problem.vectors import NONE

MAX_FAILURES = 20  # then the rest stays free


class Dive(Prober):
    values: Ints  # the current solution
    listed_in: Ints  # per variable, the last dive that could fix it
    number: int

    def __init__(self, values: Ints) -> None:
        super().__init__(values=values, listed_in=np.zeros(len(values), np.int64))


@kernel
def _is_open(e: Engine, dive: Dive, x: int) -> bool:
    return not is_fixed(e, x) and contains(e, x, dive.values[x])


@kernel
def _most_reduced(e: Engine, dive: Dive, since: int) -> int:
    """The listed variable that has lost the greatest fraction of its values, and can still take its own."""
    best, best_ratio = NONE, 0.0
    e.work += 2 * (e.trail.top - since)
    for time in range(since, e.trail.top):
        x = e.trail.events[time].variable
        ratio = e.trail.events[time].old_size / e.domains[x].size
        if ratio > best_ratio and dive.listed_in[x] == dive.number and _is_open(e, dive, x):
            best, best_ratio = x, ratio
    return best


@outlined
def fix_until(e: Engine, dive: Dive, variables: Ints, count: int, free: int) -> bool:
    """Fix some of these variables, each on a level of its own, until `free` of them are unfixed.

    It first propagates what is pending, and returns False if that fails.
    """
    left, failures, x = 0, 0, NONE
    work_limit, e.work_limit, dive.number = e.work_limit, UNLIMITED_WORK, dive.number + 1
    holds = call(dive.propagate, e) == CONSISTENT
    for i in range(count):
        dive.listed_in[variables[i]] = dive.number
        left += not is_fixed(e, variables[i])
    e.work += 6 * count
    while holds and left > free and failures < MAX_FAILURES and (x != NONE or count):
        if x == NONE:
            count -= 1
            x = variables[count] if _is_open(e, dive, variables[count]) else NONE
            continue
        since, counted = e.trail.top, e.trail.fixed_count
        if probe(e, dive, x, EQ, dive.values[x]) == CONSISTENT:
            for i in range(counted, e.trail.fixed_count):
                left -= dive.listed_in[e.trail.fixed[i]] == dive.number
            x = _most_reduced(e, dive, since)
        else:
            backtrack(e, e.trail.level - 1)
            failures, x = failures + 1, NONE
    e.work_limit = work_limit
    return holds
