"""The state of a learning search."""

from xcsp_solver.engine.analysis.nogood import Nogood
from xcsp_solver.engine.buffers import enlarged
from xcsp_solver.heuristics.brancher import Brancher
from xcsp_solver.jit import Bytes, Ints, Ints32, Struct
from xcsp_solver.search.learning.activity import Activity

MOST_EMPTY_LEVELS = 16  # any other level has an event on the trail


class Learner(Struct):
    nogood: Nogood
    activity: Activity
    brancher: Brancher
    follows_activity: bool  # if not, the brancher chooses and the analysis feeds it
    backtracks: bool  # after a conflict it learns nothing, and only refutes the last decision
    decisions: Ints  # per level, its atom
    adviser: int  # if not 0, the address of an entry `(e, advice) -> atom` that is asked first for each decision
    advice: int
    follows_target: bool
    has_target: Bytes
    target: Ints  # the best solution

    assumptions: Ints  # atoms that are decided first, in order
    assumption_count: int
    next_assumption: int
    assumption_at: Ints32  # per level, `next_assumption` as it was before that level's decision

    activation: int  # if not 0, an activation literal; nogoods name it in place of its consequences

    decided: int  # the variable of a decision whose outcome the brancher has not heard, or NONE
    decided_value: int
    decided_positive: bool
    decided_at: int  # the height of the trail before it
    in_conflict: bool  # a conflict waits for its analysis

    streak_variable: int  # of the atom that the last nogood asserted
    streak: int  # how many nogoods in a row before that one did so on the same variable
    is_halved: Bytes  # per variable, whether decisions halve its domain

    nodes: int
    conflicts: int
    run_end: int  # the number of conflicts at which the run ends
    early_end: int  # from this number on, it also ends when the glue is worse than usual
    recent_glue: float
    usual_glue: float

    has_debug_solution: bool
    debug_solution: Ints  # a solution that no learnt nogood may exclude

    def make_room(self, capacity: int) -> None:
        """For a trail of this capacity."""
        levels = capacity + MOST_EMPTY_LEVELS
        self.nogood.make_room(levels)
        self.assumption_at, self.decisions = enlarged(self.assumption_at, levels), enlarged(self.decisions, levels)
        self.activity.parked = enlarged(self.activity.parked, levels)
