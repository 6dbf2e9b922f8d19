"""Shortening a learnt clause.

The literals of each level give way to one that implies them all, if that brings in nothing new (Fleury and Biere
2021). Failing that, those that the others imply are dropped (Sörensson and Biere 2009).
"""

from xcsp_solver.cdcl.clauses import push_literal
from xcsp_solver.cdcl.marks import IMPLIED, NEEDED, OPEN, SEEN, mark, reason_literal, reason_size
from xcsp_solver.cdcl.order import sort_keys
from xcsp_solver.cdcl.state import NO_LITERAL, NO_REASON, Solver
from xcsp_solver.jit import inlined, kernel, outlined

MAX_DEPTH = 100


@inlined
def _is_implied(s: Solver, v: int, depth: int) -> bool:
    variable = s.variables[v]
    if not variable.level or variable.mark & IMPLIED:
        return True
    level = s.levels[variable.level]
    if variable.mark & NEEDED or level.stamp != s.stamp or variable.position <= level.earliest:
        return False
    follows = depth < MAX_DEPTH and _reason_is_implied(s, v, depth + 1)
    mark(s, v, IMPLIED if follows else NEEDED)
    return follows


@outlined
def _reason_is_implied(s: Solver, v: int, depth: int) -> bool:
    reason = s.variables[v].reason
    s.work += 10
    for i in range(reason_size(s, reason)):
        other = reason_literal(s, reason, i) >> 1
        if other != v and not _is_implied(s, other, depth):
            return False
    return True


@kernel
def _open_reason(s: Solver, v: int) -> int:
    """Returns how many literals of its level it opens, or -1 if one of another level is not implied."""
    reason, level, opened = s.variables[v].reason, s.variables[v].level, 0
    s.work += 10
    for i in range(reason_size(s, reason)):
        other = reason_literal(s, reason, i) >> 1
        if s.variables[other].level != level:
            if not _is_implied(s, other, 0):
                return -1
        elif not s.variables[other].mark & OPEN:
            mark(s, other, OPEN)
            opened += 1
    return opened


@kernel
def _dominator(s: Solver, first: int, end: int) -> int:
    """A true literal that implies those at the positions `s.keys[first:end]`, which share a level; or NO_LITERAL."""
    for i in range(first, end):
        mark(s, s.trail[s.keys[i]] >> 1, OPEN)
    position, unresolved = s.keys[end - 1] + 1, end - first
    while True:
        position -= 1
        v = s.trail[position] >> 1
        s.work += 1
        if s.variables[v].mark & OPEN:
            if unresolved == 1:
                return s.trail[position]
            opened = _open_reason(s, v)
            if opened < 0:
                return NO_LITERAL
            unresolved += opened - 1


@kernel
def _shorten_level(s: Solver, first: int, end: int) -> None:
    dominator = _dominator(s, first, end) if end - first > 1 else s.trail[s.keys[first]]
    if dominator != NO_LITERAL:
        mark(s, dominator >> 1, SEEN | IMPLIED)
        push_literal(s, dominator ^ 1)
        return
    for i in range(end - 1, first - 1, -1):
        literal = s.trail[s.keys[i]]
        if i == first or s.variables[literal >> 1].reason == NO_REASON or not _reason_is_implied(s, literal >> 1, 0):
            push_literal(s, literal ^ 1)


@outlined
def minimise(s: Solver) -> None:
    """`s.literals` after the first come out by falling level. Their levels must bear `s.stamp`."""
    end = s.size - 1
    for i in range(end):
        variable = s.variables[s.literals[i + 1] >> 1]
        s.keys[i] = variable.position
        variable.mark |= IMPLIED
    sort_keys(s.keys, end)
    s.size, s.work = 1, s.work + 10 * end
    while end:
        first = end - s.levels[s.variables[s.trail[s.keys[end - 1]] >> 1].level].count
        _shorten_level(s, first, end)
        end = first
