"""The compiled loop: propagate, then learn and jump back, or decide."""

from xcsp_solver.engine.clauses import note_of, store_nogood
from xcsp_solver.engine.domains import contains, is_false, is_true, is_wide, max_of, min_of
from xcsp_solver.engine.propagation import CONFLICT, PAUSED, propagate
from xcsp_solver.engine.pruning import make_true
from xcsp_solver.engine.state import DECISION, NO_PAYLOAD, NOGOOD, Engine
from xcsp_solver.engine.trail import backtrack, open_level
from xcsp_solver.heuristics.brancher import choose_decision, choose_variable, note_backtrack, note_outcome
from xcsp_solver.jit import call, entry, kernel
from xcsp_solver.problem.atoms import EQ, GE, NE, atom_kind, atom_value, atom_variable, holds_for, make_atom, negate
from xcsp_solver.problem.vectors import NONE
from xcsp_solver.search.learning.activity import NO_ATOM, decay_activities, most_active_atom, release_atoms
from xcsp_solver.search.learning.analysis import MID_GLUE, analyse_conflict, find_decisions_behind
from xcsp_solver.search.learning.state import MOST_EMPTY_LEVELS, Learner

GOING, OUT_OF_WORK, SOLVED, REFUTED, RUN_OVER, NEEDS_ROOM, ASSUMPTION_FAILED, UNSOUND = range(8)

# Glue-based restarts (Audemard and Simon 2012), with the moving averages of Biere and Fröhlich (2015).
RECENT_WEIGHT, USUAL_WEIGHT, RESTART_MARGIN = 1 / 32, 1 / 4096, 1.1

# A decision tries a bound of the domain. If each such try fails, the bound moves by one value for each conflict, which
# never ends on a wide domain. So after this many conflicts in a row on one variable, its domain is halved as MAC does.
MAX_STREAK = 1000


@entry
def jump_back(e: Engine, s: Learner, level: int) -> None:
    if level < e.trail.level:
        release_atoms(e, s.activity, level)
        note_backtrack(e, s.brancher, level)
        backtrack(e, level)
        s.next_assumption = s.assumption_at[level + 1]
        s.decided, s.in_conflict = NONE, False


@kernel
def _excludes_debug_solution(s: Learner) -> bool:
    for i in range(s.nogood.size):
        atom = s.nogood.atoms[i]
        if not holds_for(atom_kind(atom), atom_value(atom), s.debug_solution[atom_variable(atom)]):
            return False
    return True


@kernel
def _learn(e: Engine, s: Learner) -> int:
    n = s.nogood
    s.conflicts += 1
    if e.trail.level <= n.given_level or not analyse_conflict(e, s):
        return REFUTED
    if s.has_debug_solution and _excludes_debug_solution(s):
        return UNSOUND
    x = atom_variable(n.atoms[0])
    s.streak, s.streak_variable = s.streak + 1 if x == s.streak_variable else 0, x
    if s.streak >= MAX_STREAK and is_wide(e, x):
        s.is_halved[x] = 1
    jump_back(e, s, n.jump_level)
    e.cause, ref = DECISION, NO_PAYLOAD
    if n.size > 1:
        e.cause, ref = NOGOOD, store_nogood(e, n.atoms, n.size, n.glue, NONE)
        note = note_of(e, ref)
        note.activity, note.used = float(s.conflicts), int(n.glue <= MID_GLUE)
    make_true(e, negate(n.atoms[0]), ref)
    decay_activities(s.activity)
    s.recent_glue += RECENT_WEIGHT * (n.glue - s.recent_glue)
    s.usual_glue += max(USUAL_WEIGHT, 1 / s.conflicts) * (n.glue - s.usual_glue)
    return GOING


@kernel
def _refute_last_decision(e: Engine, s: Learner) -> int:
    """Backtrack chronologically, which learns nothing but needs no explanation."""
    s.conflicts += 1
    if e.trail.level <= s.nogood.given_level:
        return REFUTED
    decision = s.decisions[e.trail.level]
    jump_back(e, s, e.trail.level - 1)
    e.cause = DECISION
    make_true(e, negate(decision), NO_PAYLOAD)
    return GOING


@kernel
def _decide(e: Engine, s: Learner, atom: int) -> None:
    s.assumption_at[e.trail.level + 1], s.decisions[e.trail.level + 1] = s.next_assumption, atom
    open_level(e)
    s.nodes += 1
    e.work += 30
    s.decided, s.decided_value, s.decided_at = atom_variable(atom), atom_value(atom), e.trail.top
    s.decided_positive = atom_kind(atom) != NE
    e.cause = DECISION
    make_true(e, atom, NO_PAYLOAD)


@kernel
def _phase(s: Learner, x: int) -> int:
    return s.target[x] if s.follows_target and s.has_target[x] else s.activity.phases[x]


@kernel
def _towards_phase(e: Engine, s: Learner, atom: int) -> int:
    x = atom_variable(atom)
    phase = _phase(s, x)
    if atom_kind(atom) == GE:
        return atom if phase >= atom_value(atom) else negate(atom)
    return make_atom(x, EQ, phase) if contains(e, x, phase) else atom


@kernel
def _branch_on(e: Engine, s: Learner, x: int) -> int:
    if s.follows_activity and x != s.brancher.objective_var and not s.is_halved[x]:
        phase = min(max(_phase(s, x), min_of(e, x)), max_of(e, x))
        if phase == max_of(e, x):
            return make_atom(x, GE, phase)
        if contains(e, x, phase) and not is_wide(e, x):
            return make_atom(x, EQ, phase)
        return negate(make_atom(x, GE, phase + 1)) if phase == min_of(e, x) else make_atom(x, GE, phase)
    kind, value = choose_decision(e, s.brancher, x)
    return make_atom(x, kind, value)


@kernel
def _next_decision(e: Engine, s: Learner) -> int:
    if e.trail.level == s.nogood.given_level:
        e.trail.given = e.trail.top
    while s.next_assumption < s.assumption_count:
        atom = s.assumptions[s.next_assumption]
        e.work += 3
        if is_false(e, atom):
            find_decisions_behind(e, s.nogood, negate(atom))
            return ASSUMPTION_FAILED
        if not is_true(e, atom):
            _decide(e, s, atom)
            s.decided = NONE
            return GOING
        s.next_assumption += 1
    atom = call(s.adviser, e, s.advice) if s.adviser else NO_ATOM
    if atom == NO_ATOM and s.follows_activity and not s.backtracks:
        atom = most_active_atom(e, s.activity)
        atom = atom if atom == NO_ATOM else _towards_phase(e, s, atom)
    if atom != NO_ATOM:
        _decide(e, s, atom)
        s.decided = NONE
        return GOING
    x = choose_variable(e, s.brancher)
    if x == NONE:
        return SOLVED
    _decide(e, s, _branch_on(e, s, x))
    return GOING


@kernel
def _run_is_over(s: Learner) -> bool:
    if s.conflicts >= s.run_end:
        return True
    return s.conflicts >= s.early_end and s.recent_glue > RESTART_MARGIN * s.usual_glue


@entry
def run_learning(e: Engine, s: Learner) -> int:
    """Resumable. After ASSUMPTION_FAILED, `s.next_assumption` is the one that is false."""
    while True:
        if not s.in_conflict:
            outcome = propagate(e)
            if outcome == PAUSED:
                return OUT_OF_WORK
            s.in_conflict = outcome == CONFLICT
            if s.decided != NONE or (s.in_conflict and not s.follows_activity and e.trail.level):
                note_outcome(e, s.brancher, s.decided, s.decided_value, s.decided_positive, s.decided_at, s.in_conflict)
            s.decided = NONE
        if e.trail.capacity + MOST_EMPTY_LEVELS > s.nogood.capacity:
            return NEEDS_ROOM
        if s.in_conflict:
            status = _refute_last_decision(e, s) if s.backtracks else _learn(e, s)
            s.decided_positive, s.decided_at = False, e.trail.top
        elif _run_is_over(s):
            status = RUN_OVER
        elif e.work > e.work_limit:
            status = OUT_OF_WORK
        else:
            status = _next_decision(e, s)
        if status != GOING:
            return status
