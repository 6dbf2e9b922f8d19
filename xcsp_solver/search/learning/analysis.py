"""First-UIP conflict analysis (Zhang et al. 2001) over the events of the trail.

Atoms of the conflict are replaced by their reasons, latest first, until only one of the conflict's level is left.
"""

from xcsp_solver.engine.analysis.minimisation import minimise
from xcsp_solver.engine.analysis.nogood import Nogood, clear_marks, need, push_reason, split_wide_equalities
from xcsp_solver.engine.clauses import note_of
from xcsp_solver.engine.explaining import explain_conflict, time_of
from xcsp_solver.engine.reasons import because
from xcsp_solver.engine.state import DECISION, DOMAIN, NOGOOD, Engine
from xcsp_solver.heuristics.brancher import note_involved
from xcsp_solver.jit import kernel, outlined
from xcsp_solver.problem.atoms import atom_variable
from xcsp_solver.problem.vectors import NONE
from xcsp_solver.search.learning.activity import bump
from xcsp_solver.search.learning.state import Learner

MINIMISATION_ALLOWANCE = 2000  # on top of twice the work that the analysis took
MID_GLUE = 6  # a nogood of at most this glue survives two reductions after each use, others one


@kernel
def _absorb_reason(e: Engine, s: Learner, start: int, constraint: int) -> int:
    """Pop a reason into the nogood, and return the number of levels that it spans."""
    n, levels = s.nogood, 0
    n.stamp += 1
    for i in range(start, e.trail.reason_top):
        atom = e.trail.reasons[i]
        time = time_of(e, atom)
        if time < e.trail.given:
            continue
        if s.activation and e.trail.events[time].level == 1 < n.level:
            atom, time = s.activation, time_of(e, s.activation)
        event = e.trail.events[time]
        levels += n.level_stamps[event.level] != n.stamp
        n.level_stamps[event.level] = n.stamp
        if need(e, n, atom, time):
            if s.follows_activity:
                bump(e, s.activity, atom, event)
            else:
                note_involved(e, s.brancher, constraint, atom_variable(atom))
                constraint = NONE
            e.work += 15
            if event.level == n.level:
                n.unresolved += 1
            else:
                n.times[n.size] = time
                n.size += 1
    e.trail.reason_top = start
    return levels


@kernel
def _resolve(e: Engine, s: Learner, start: int, cause: int, payload: int) -> None:
    if cause != NOGOOD:
        _absorb_reason(e, s, start, e.queue.records[cause].constraint)
        return
    note = note_of(e, payload)
    levels = _absorb_reason(e, s, start, note.constraint)
    if note.glue:
        note.glue = max(1, min(note.glue, levels))
        note.used = 2 if note.glue <= MID_GLUE else 1
        note.activity = float(s.conflicts)


@kernel
def _latest_level(e: Engine, start: int) -> int:
    latest = NONE
    e.work += 6 * (e.trail.reason_top - start)
    for i in range(start, e.trail.reason_top):
        latest = max(latest, time_of(e, e.trail.reasons[i]))
    return 0 if latest == NONE else e.trail.events[latest].level


@kernel
def _order_for_watching(e: Engine, n: Nogood) -> None:
    n.stamp += 1
    n.glue, n.jump_level, latest = 1, n.given_level, 1
    for i in range(1, n.size):
        level = e.trail.events[n.times[i]].level
        n.glue += n.level_stamps[level] != n.stamp
        n.level_stamps[level] = n.stamp
        if level > n.jump_level:
            n.jump_level, latest = level, i
    n.atoms[1], n.atoms[latest] = n.atoms[latest], n.atoms[1]


@outlined
def analyse_conflict(e: Engine, s: Learner) -> bool:
    """Leave the learnt nogood in `s.nogood`. False if the conflict holds at the root, or at the given level."""
    n, start, work_before = s.nogood, e.trail.reason_top, e.work
    explain_conflict(e)
    split_wide_equalities(e, start)
    n.level = _latest_level(e, start)  # a lifted explanation may not need the current level
    if n.level <= n.given_level:
        return False
    n.size, n.unresolved = 1, 0
    _resolve(e, s, start, e.failure.cause, e.failure.payload)
    time = e.trail.top
    while True:
        time -= 1
        while not n.marks[time].seen:
            time -= 1
        n.unresolved -= 1
        if not n.unresolved:
            break
        event = e.trail.events[time]
        start = push_reason(e, n, time, n.marks[time].needed)
        if event.cause == DOMAIN:
            _absorb_reason(e, s, start, NONE)
        else:
            _resolve(e, s, start, event.cause, event.payload)
    n.times[0] = time
    e.work += (e.trail.top - time) >> 1
    minimise(e, n, MINIMISATION_ALLOWANCE + 2 * (e.work - work_before))
    _order_for_watching(e, n)
    clear_marks(n)
    return True


@kernel
def _mark_reason(e: Engine, n: Nogood, start: int) -> None:
    for i in range(start, e.trail.reason_top):
        time = time_of(e, e.trail.reasons[i])
        if time >= e.trail.given:
            need(e, n, e.trail.reasons[i], time)
    e.trail.reason_top = start


@outlined
def find_decisions_behind(e: Engine, n: Nogood, atom: int) -> None:
    """Leave in `n.times` the levels whose decisions made an atom true."""
    start = e.trail.reason_top
    because(e, atom)
    split_wide_equalities(e, start)
    _mark_reason(e, n, start)
    n.size = 0
    for time in range(e.trail.top - 1, e.trail.given - 1, -1):
        if n.marks[time].seen:
            if e.trail.events[time].cause == DECISION:
                n.times[n.size] = e.trail.events[time].level
                n.size += 1
            else:
                _mark_reason(e, n, push_reason(e, n, time, n.marks[time].needed))
    e.work += e.trail.top - e.trail.given
    clear_marks(n)
