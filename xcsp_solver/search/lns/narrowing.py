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


class Narrowing(Prober):
    values: Ints  # the current solution
    listed_in: Ints  # per variable, the last narrowing that could fix it
    number: int

    def __init__(self, values: Ints) -> None:
        super().__init__(values=values, listed_in=np.zeros(len(values), np.int64))


@kernel
def _is_open(e: Engine, n: Narrowing, x: int) -> bool:
    return not is_fixed(e, x) and contains(e, x, n.values[x])


@kernel
def _most_reduced(e: Engine, n: Narrowing, since: int) -> int:
    """The listed variable that has lost the greatest fraction of its values, and can still take its own."""
    best, best_ratio = NONE, 0.0
    e.work += 2 * (e.trail.top - since)
    for time in range(since, e.trail.top):
        x = e.trail.events[time].variable
        ratio = e.trail.events[time].old_size / e.domains[x].size
        if ratio > best_ratio and n.listed_in[x] == n.number and _is_open(e, n, x):
            best, best_ratio = x, ratio
    return best


@outlined
def fix_until(e: Engine, n: Narrowing, variables: Ints, count: int, free: int) -> bool:
    """Fix some of these variables, each on a level of its own, until `free` of them are unfixed.

    It first propagates what is pending, and returns False if that fails.
    """
    left, failures, x = 0, 0, NONE
    work_limit, e.work_limit, n.number = e.work_limit, UNLIMITED_WORK, n.number + 1
    holds = call(n.propagate, e) == CONSISTENT
    for i in range(count):
        n.listed_in[variables[i]] = n.number
        left += not is_fixed(e, variables[i])
    e.work += 6 * count
    while holds and left > free and failures < MAX_FAILURES and (x != NONE or count):
        if x == NONE:
            count -= 1
            x = variables[count] if _is_open(e, n, variables[count]) else NONE
            continue
        since, counted = e.trail.top, e.trail.fixed_count
        if probe(e, n, x, EQ, n.values[x]) == CONSISTENT:
            for i in range(counted, e.trail.fixed_count):
                left -= n.listed_in[e.trail.fixed[i]] == n.number
            x = _most_reduced(e, n, since)
        else:
            backtrack(e, e.trail.level - 1)
            failures, x = failures + 1, NONE
    e.work_limit = work_limit
    return holds
