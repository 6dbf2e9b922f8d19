"""Compacting the arena in order, and laying out the lists anew."""

import numpy as np

from xcsp_solver.cdcl.clauses import (
    CHECKED,
    GARBAGE,
    HEADER,
    LEARNT,
    TAG,
    attach,
    discard,
    has_tag,
    literals_of,
    next_clause,
    push_literal,
    size_of,
    store,
)
from xcsp_solver.cdcl.state import WATCHES, Solver
from xcsp_solver.jit import Ints32, call, entry, kernel


@kernel
def _read_open_literals(s: Solver, place: int) -> bool:
    """False if the clause is true, or on a variable that is gone."""
    literals, s.size = literals_of(s, place), 0
    for i in range(size_of(s, place)):
        if s.values[literals[i]] > 0 or s.variables[literals[i] >> 1].is_gone:
            return False
        if not s.values[literals[i]]:
            push_literal(s, literals[i])
    return True


@kernel
def _compact(s: Solver) -> None:
    place, end = 0, s.arena_top
    s.arena_top, s.head = 0, s.top
    while place < end:
        following, tag = next_clause(s, place), s.arena[place + TAG]
        if not tag & GARBAGE:
            is_open = _read_open_literals(s, place)
            if not is_open or s.size < size_of(s, place):
                discard(s, place)
                tag &= ~CHECKED
            if is_open:
                store(s, tag)
        place = following
    s.work += end


@kernel
def _is_listed(s: Solver, place: int) -> bool:
    return not (s.lists_are_full and has_tag(s, place, LEARNT))


@kernel
def _make_room(s: Solver) -> None:
    for literal in range(2 * s.variable_count):
        s.lists[literal].size = s.lists[literal].capacity = 0
    place = 0
    while place < s.arena_top:
        if _is_listed(s, place):
            for i in range(size_of(s, place) if s.lists_are_full else 2):
                s.lists[literals_of(s, place)[i]].capacity += 1
        place = next_clause(s, place)
    s.watches_top = 0
    for literal in range(2 * s.variable_count):
        watchers = s.lists[literal]
        watchers.start, watchers.capacity = s.watches_top, watchers.capacity + (watchers.capacity + 1) // 2
        s.watches_top += watchers.capacity
    while s.watches_top > s.watches_capacity:
        call(s.grow, WATCHES)
    s.work += 4 * s.variable_count + 6 * s.watches_top


@entry
def collect(s: Solver, full_lists: bool) -> None:
    """At the root. Binary clauses come first in each list. Full lists leave the learnt clauses out."""
    _compact(s)
    s.lists_are_full = full_lists
    _make_room(s)
    for turn in range(2):
        place = 0
        while place < s.arena_top:
            if (size_of(s, place) > 2) == turn and _is_listed(s, place):
                attach(s, place)
            place = next_clause(s, place)


@entry
def list_clauses(s: Solver, places: Ints32) -> int:
    """Those of three literals or more. Returns their number."""
    place = count = 0
    while place < s.arena_top:
        if size_of(s, place) > 2 and not has_tag(s, place, GARBAGE):
            places[count] = place
            count += 1
        place = next_clause(s, place)
    s.work += s.arena_top // 2
    return count


def long_clauses(s: Solver) -> Ints32:
    places = np.empty(s.arena_top // (HEADER + 3) + 1, np.int32)
    return places[: list_clauses(s, places)]
