"""Forgetting learnt clauses, in three tiers by glue (Oh 2015)."""

import numpy as np

from xcsp_solver.cdcl.analysis import CORE_GLUE
from xcsp_solver.cdcl.clauses import GARBAGE, GLUE_SHIFT, LEARNT, SIZE, TAG, USED_SHIFT
from xcsp_solver.cdcl.collection import long_clauses
from xcsp_solver.cdcl.state import Solver

DELETED_SHARE = 0.75  # of those that have not served lately


def forget_clauses(s: Solver, most_literals: int) -> None:
    """They go at the next collection."""
    arena, places = np.asarray(s.arena), long_clauses(s)
    places = places[arena[places + TAG] & LEARNT != 0]
    places = places[np.lexsort((-places, arena[places + SIZE], arena[places + TAG] >> GLUE_SHIFT))]
    tags = arena[places + TAG]
    is_used = tags >> USED_SHIFT & 3 != 0
    idle = np.flatnonzero(~is_used & (tags >> GLUE_SHIFT > CORE_GLUE))
    tags[is_used] -= 1 << USED_SHIFT
    tags[idle[round((1 - DELETED_SHARE) * len(idle)) :]] |= GARBAGE
    tags[np.cumsum(arena[places + SIZE] * (tags & GARBAGE == 0)) > most_literals] |= GARBAGE
    arena[places + TAG] = tags
    s.work += 40 * len(places)
