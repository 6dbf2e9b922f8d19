"""Backward subsumption and strengthening (Eén and Biere 2005), on full lists."""

from xcsp_solver.cdcl.clauses import (
    CHECKED,
    GARBAGE,
    LEARNT,
    TAG,
    derive,
    discard,
    has_tag,
    literals_of,
    next_clause,
    push_literal,
    sign_mark,
    signature_of,
    size_of,
)
from xcsp_solver.cdcl.state import NO_LITERAL, Solver
from xcsp_solver.jit import Struct, entry, kernel

MAX_OCCURRENCES, MAX_SIZE = 1000, 100


class Subsumer(Struct):
    place: int  # the first clause not looked at


@kernel
def mark_clause(s: Solver, place: int, is_marked: bool) -> None:
    literals = literals_of(s, place)
    for i in range(size_of(s, place)):
        s.variables[literals[i] >> 1].mark = sign_mark(literals[i]) if is_marked else 0
    s.work += size_of(s, place)


@kernel
def _hold_against_marked(s: Solver, place: int, size: int) -> None:
    """Drop the clause if it has all the marked literals. If it has one of them negated, drop that one."""
    literals, same, opposite = literals_of(s, place), 0, NO_LITERAL
    s.work += 8 + size_of(s, place)
    for i in range(size_of(s, place)):
        mark = s.variables[literals[i] >> 1].mark
        if mark == sign_mark(literals[i]):
            same += 1
        elif mark:
            opposite = literals[i]
    if same == size:
        discard(s, place)
    elif same == size - 1 and opposite != NO_LITERAL:
        s.size = 0
        for i in range(size_of(s, place)):
            if literals[i] != opposite:
                push_literal(s, literals[i])
        discard(s, place)
        derive(s, 0)


@kernel
def _occurrences(s: Solver, literal: int) -> int:
    return s.lists[literal].size + s.lists[literal ^ 1].size


@kernel
def _subsume_with(s: Solver, place: int) -> None:
    literals, size, signature = literals_of(s, place), size_of(s, place), signature_of(s, place)
    rarest = literals[0]
    for i in range(1, size):
        rarest = literals[i] if _occurrences(s, literals[i]) < _occurrences(s, rarest) else rarest
    s.work += 10 + 4 * size
    if _occurrences(s, rarest) > MAX_OCCURRENCES:
        return
    mark_clause(s, place, True)
    for sign in range(2):
        watchers = s.lists[rarest ^ sign]
        s.work += watchers.size
        for i in range(watchers.size):
            occurrence = s.watches[watchers.start + i]
            other = occurrence >> 32
            is_likely = not signature & ~occurrence and other != place
            if is_likely and not has_tag(s, other, GARBAGE) and size_of(s, other) >= size:
                _hold_against_marked(s, other, size)
    mark_clause(s, place, False)


@entry
def subsume(s: Solver, u: Subsumer) -> bool:
    """With each clause that is new, until the work limit. True once it is done."""
    while u.place < s.arena_top and s.work <= s.work_limit and not s.is_refuted:
        if not has_tag(s, u.place, GARBAGE | LEARNT | CHECKED) and size_of(s, u.place) <= MAX_SIZE:
            s.arena[u.place + TAG] |= CHECKED
            _subsume_with(s, u.place)
        u.place, s.work = next_clause(s, u.place), s.work + 1
    return u.place == s.arena_top
