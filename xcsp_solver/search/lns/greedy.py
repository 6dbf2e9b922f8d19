"""The greedy choice of a value: try some, and take the one that leaves the objective its best bound.

That is bound-impact value selection (Fages and Prud'homme 2017). Most choices leave a makespan's bound alone, so ties
go to the value that pushes the lower bounds of the other variables least.
"""

from xcsp_solver.engine.control import UNLIMITED_WORK
from xcsp_solver.engine.domains import max_of, min_of, next_value, random_value, size_of
from xcsp_solver.engine.probing import Prober, probe
from xcsp_solver.engine.propagation import CONSISTENT
from xcsp_solver.engine.state import Engine
from xcsp_solver.engine.trail import backtrack
from xcsp_solver.jit import kernel, outlined
from xcsp_solver.problem.atoms import BEYOND, EQ, GE


class Greed(Prober):
    objective_var: int
    work: int  # of the tries in this dive

    def __init__(self, objective_var: int) -> None:
        super().__init__(objective_var=objective_var)


@kernel
def _pushes_since(e: Engine, since: int) -> float:
    total = 0.0
    e.work += e.trail.top - since
    for time in range(since, e.trail.top):
        event = e.trail.events[time]
        total += float(event.value - event.old_low) if event.kind == GE else 0.0
    return total


@outlined
def cheapest_value(e: Engine, g: Greed, x: int, work: int) -> int:
    """At a fixpoint. It tries both bounds, and then the other values for about this work. If all fail, the least."""
    level, since, start, low, high = e.trail.level, e.trail.top, e.work, min_of(e, x), max_of(e, x)
    best, least_bound, least_push, value = low, BEYOND, 0.0, low
    work_limit, e.work_limit = e.work_limit, UNLIMITED_WORK
    for turn in range(size_of(e, x)):
        if turn == 1:
            value = high
        elif turn:
            value = next_value(e, x, random_value(e, x) if turn == 2 else value)
            value = value if value < high else next_value(e, x, low)
        if probe(e, g, x, EQ, value) == CONSISTENT:
            bound, push = min_of(e, g.objective_var), _pushes_since(e, since)
            if bound < least_bound or (bound == least_bound and push < least_push):
                best, least_bound, least_push = value, bound, push
        backtrack(e, level)
        if turn and e.work - start > work:
            break
    e.work_limit, g.work = work_limit, g.work + e.work - start
    return best
