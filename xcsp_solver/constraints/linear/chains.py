"""The bounds that long chains of precedences imply, found in one sweep each way.

Propagation finds the same bounds, but its queue may take a pass over the whole chain for each link.
"""

import numpy as np

from xcsp_solver.jit import Ints, entry
from xcsp_solver.problem.atoms import BEYOND, LE
from xcsp_solver.problem.domain_table import DomainTable
from xcsp_solver.problem.problem import Problem
from xcsp_solver.problem.sums import are_differences, difference_ends

LONG_CHAIN = 500  # links


@entry
def _sweep(
    starts: Ints, heads: Ints, gaps: Ints, waiting: Ints, ready: Ints, count: int, lows: Ints, depths: Ints
) -> None:
    """Raise the lows along the arcs, in topological order (Kahn 1962). `ready` begins with the `count` sources."""
    done = 0
    while done < count:
        x, done = ready[done], done + 1
        for arc in range(starts[x], starts[x + 1]):
            y = heads[arc]
            lows[y], depths[y] = max(lows[y], min(lows[x] + gaps[arc], BEYOND)), max(depths[y], depths[x] + 1)
            waiting[y] -= 1
            if not waiting[y]:
                ready[count], count = y, count + 1


def _raised(lows: Ints, tails: Ints, heads: Ints, gaps: Ints) -> Ints:
    """The lows under tail + gap ≤ head, if there is a long chain. What lies on or past a cycle may stay lower."""
    order, waiting = np.argsort(tails), np.bincount(heads, minlength=len(lows))
    starts, ready = np.searchsorted(tails[order], np.arange(len(lows) + 1)), np.argsort(waiting > 0)
    raised, depths = lows.copy(), np.zeros_like(lows)
    _sweep(starts, heads[order], gaps[order], waiting, ready, int((waiting == 0).sum()), raised, depths)
    return raised if depths.max() >= LONG_CHAIN else lows


def tighten_along_chains(problem: Problem, domains: DomainTable) -> None:
    """It may raise `Unsatisfiable`."""
    if len(rows := problem.rows) >= LONG_CHAIN:
        rows = rows[are_differences(rows) & (rows.kinds == LE) & (rows.guards == problem.true)]
        earlier, later = difference_ends(rows)
        lows = _raised(domains.lows, earlier, later, -rows.limits)
        highs = -_raised(-domains.highs, later, earlier, -rows.limits)
        domains.restrict_bounds(np.arange(len(lows)), lows, highs)
