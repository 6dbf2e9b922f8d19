"""Shortening a learnt nogood.

Recursive minimisation (Sörensson and Biere 2009) drops the atoms that the others imply through their
reasons. Semantic minimisation (Feydy, Schutt and Stuckey 2013) uses what atoms on one variable mean.
"""

from xcsp_solver.engine.analysis.nogood import ESSENTIAL, REDUNDANT, Nogood, push_reason, touch
from xcsp_solver.engine.clauses import canonical
from xcsp_solver.engine.domains import is_wide
from xcsp_solver.engine.explaining import time_of
from xcsp_solver.engine.state import DECISION, Engine
from xcsp_solver.jit import kernel, outlined
from xcsp_solver.problem.atoms import BEYOND, EQ, GE, LE, NE, atom_kind, atom_value, atom_variable, implies, make_atom
from xcsp_solver.problem.vectors import NONE

MAX_DEPTH = 40
MAX_SIBLINGS = 8  # the atoms on a variable that are tried as implying another


@kernel
def _is_stated(n: Nogood, atom: int, time: int, before: int) -> bool:
    """Whether an atom of the nogood implies this one. Only earlier ones count, or proofs could be circular."""
    if n.marks[time].seen and implies(n.marks[time].needed, atom):
        return True
    sibling = n.variables[atom_variable(atom)].first_time - 1
    for _ in range(MAX_SIBLINGS):
        if sibling == NONE:
            break
        if sibling < before and implies(n.marks[sibling].needed, atom):
            return True
        sibling = n.marks[sibling].next_on_variable - 1
    return False


@outlined
def _follows(e: Engine, n: Nogood, time: int, atom: int, depth: int, deadline: int) -> bool:
    """Whether the nogood's earlier atoms imply the reason of an atom."""
    event, known = e.trail.events[time], n.marks[time]
    if known.verdict == REDUNDANT and implies(known.proven, atom):
        return True
    if known.verdict == ESSENTIAL or event.cause == DECISION or n.level_stamps[event.level] != n.stamp:
        return False
    if depth > MAX_DEPTH or e.work > deadline:
        return False
    start, follows = push_reason(e, n, time, atom), True
    for i in range(start, e.trail.reason_top):
        earlier = time_of(e, e.trail.reasons[i])
        if earlier < e.trail.given:
            continue
        cause = canonical(e, e.trail.reasons[i], e.trail.events[earlier].old_low, e.trail.events[earlier].old_high)
        if not _is_stated(n, cause, earlier, time):
            follows = _follows(e, n, earlier, cause, depth + 1, deadline)
            if not follows:
                break
    e.trail.reason_top = start
    if follows or known.verdict != REDUNDANT:
        touch(n, time)
        known.verdict, known.proven = REDUNDANT if follows else ESSENTIAL, atom
    return follows


@kernel
def _drop_implied(e: Engine, n: Nogood, deadline: int) -> None:
    n.stamp += 1
    for i in range(1, n.size):
        time = n.times[i]
        event = e.trail.events[time]
        n.level_stamps[event.level] = n.stamp
        n.marks[time].next_on_variable = n.variables[event.variable].first_time
        n.variables[event.variable].first_time = time + 1
    kept = 1
    for i in range(1, n.size):
        time = n.times[i]
        if not _follows(e, n, time, n.marks[time].needed, 0, deadline):
            n.times[i], n.times[kept] = n.times[kept], time
            kept += 1
    for i in range(1, n.size):
        n.variables[e.trail.events[n.times[i]].variable].first_time = 0
    n.size = kept


@kernel
def _gather_bounds(n: Nogood) -> None:
    for i in range(n.size):
        variable = n.variables[atom_variable(n.marks[n.times[i]].needed)]
        variable.low, variable.high, variable.merged = -BEYOND, BEYOND, False
    for i in range(n.size):
        atom = n.marks[n.times[i]].needed
        variable, kind = n.variables[atom_variable(atom)], atom_kind(atom)
        if kind == GE or kind == EQ:
            variable.low = max(variable.low, atom_value(atom))
        if kind == LE or kind == EQ:
            variable.high = min(variable.high, atom_value(atom))


@kernel
def _write_strongest(e: Engine, n: Nogood) -> None:
    """Keep the tightest bounds of each variable and the holes between them; equal bounds become x = v."""
    _gather_bounds(n)
    kept = 0
    for i in range(n.size):
        time = n.times[i]
        atom = n.marks[time].needed
        x, kind, value = atom_variable(atom), atom_kind(atom), atom_value(atom)
        variable = n.variables[x]
        if variable.low == variable.high and not is_wide(e, x):
            keep, variable.merged = not variable.merged, True
            atom, time = make_atom(x, EQ, variable.low), e.domains[x].last_event
        elif kind == NE:
            keep = variable.low <= value <= variable.high
        else:
            keep = value == (variable.low if kind == GE else variable.high)
        if keep:
            n.atoms[kept], n.times[kept] = atom, time
            kept += 1
    n.size = kept


@outlined
def minimise(e: Engine, n: Nogood, allowance: int) -> None:
    """Fill `n.atoms` from `n.times`, spending about `allowance` work at most on reasons."""
    _drop_implied(e, n, e.work + allowance)
    _write_strongest(e, n)
