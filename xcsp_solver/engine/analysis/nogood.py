"""The nogood that conflict analysis is working on: a set of events, each with the atom that is needed of it."""

import numpy as np

from xcsp_solver.engine.clauses import canonical
from xcsp_solver.engine.domains import is_wide
from xcsp_solver.engine.explaining import explain_event
from xcsp_solver.engine.reasons import because
from xcsp_solver.engine.state import Engine, Inference, TrailEntry
from xcsp_solver.jit import Embedded, Int8, Int32, Ints, Ints32, Records, Struct, kernel, outlined
from xcsp_solver.problem.atoms import EQ, GE, LE, atom_kind, atom_value, atom_variable, implies, make_atom

UNTESTED, REDUNDANT, ESSENTIAL = 0, 1, 2


class Mark(Struct):
    """What analysis knows of one event."""

    needed: int
    proven: int  # if REDUNDANT: the atom of this event that the nogood was shown to imply
    next_on_variable: Int32  # 1 + the time of another event of the nogood on the same variable
    seen: bool
    verdict: Int8


class VariableMark(Struct):
    low: int  # the bounds that the nogood states
    high: int
    first_time: Int32  # 1 + the time of an event of the nogood on this variable
    merged: bool


class Nogood(Struct):
    marks: Records[Mark]
    capacity: int  # of all that is indexed by time or by level
    variables: Records[VariableMark]
    touched: Ints32  # the events whose marks must be cleared
    touched_count: int
    times: Ints32  # the events of the nogood; the first is the unique implication point
    atoms: Ints  # its final atoms, the one to negate first, then the latest of the others
    size: int
    given_level: int  # it is treated as the root: 0, but in a round of LNS
    level: int  # of the conflict
    unresolved: int  # the seen events of that level
    glue: int
    jump_level: int
    level_stamps: Ints
    stamp: int
    inference: Embedded[Inference]

    def __init__(self, e: Engine) -> None:
        super().__init__(variables=Records(VariableMark, e.variable_count))

    def make_room(self, capacity: int) -> None:
        self.capacity = capacity
        self.marks = Records(Mark, capacity)
        self.touched, self.times = np.zeros(capacity, np.int32), np.zeros(capacity + 1, np.int32)
        self.atoms, self.level_stamps = np.zeros(capacity + 1, np.int64), np.zeros(capacity + 1, np.int64)


@kernel
def touch(n: Nogood, time: int) -> Mark:
    mark = n.marks[time]
    if not mark.seen and mark.verdict == UNTESTED:
        n.touched[n.touched_count] = time
        n.touched_count += 1
    return mark


@kernel
def clear_marks(n: Nogood) -> None:
    for i in range(n.touched_count):
        mark = n.marks[n.touched[i]]
        mark.seen, mark.verdict = False, UNTESTED
    n.touched_count = 0


@kernel
def _as_bound(event: TrailEntry, atom: int) -> int:
    """An atom x ≠ v that a bound made true, as the weakest such bound."""
    if atom_kind(atom) == event.kind:
        return atom
    return make_atom(event.variable, event.kind, atom_value(atom) + (1 if event.kind == GE else -1))


@kernel
def _covering(event: TrailEntry, first: int, second: int) -> int:
    """An atom of the event that implies two others of it."""
    if implies(first, second):
        return first
    if implies(second, first):
        return second
    if event.kind == EQ:
        return make_atom(event.variable, EQ, event.value)
    first, second = _as_bound(event, first), _as_bound(event, second)
    return first if implies(first, second) else second


@kernel
def need(e: Engine, n: Nogood, atom: int, time: int) -> bool:
    """Add an atom that the event at `time` made true. True if that event is new to the nogood."""
    event, mark = e.trail.events[time], touch(n, time)
    atom = canonical(e, atom, event.old_low, event.old_high)
    new = not mark.seen
    mark.needed = atom if new else _covering(event, mark.needed, atom)
    mark.seen = True
    return new


@kernel
def split_wide_equalities(e: Engine, start: int) -> None:
    """In the reason from `start` up, since no clause could assert x ≠ v on a wide domain."""
    for i in range(start, e.trail.reason_top):
        atom = e.trail.reasons[i]
        if atom_kind(atom) == EQ and is_wide(e, atom_variable(atom)):
            e.trail.reasons[i] = make_atom(atom_variable(atom), GE, atom_value(atom))
            because(e, make_atom(atom_variable(atom), LE, atom_value(atom)))


@outlined
def push_reason(e: Engine, n: Nogood, time: int, atom: int) -> int:
    """Push the reason of an atom, and return where it starts. The caller pops it."""
    start, cause = e.trail.reason_top, e.trail.events[time].cause
    explain_event(e, time, atom, n.inference)
    split_wide_equalities(e, start)
    e.work += 12 + 6 * (e.trail.reason_top - start)
    if cause >= 0:
        e.work += min(e.queue.records[cause].scope_end - e.queue.records[cause].scope_start, 1000)
    return start
