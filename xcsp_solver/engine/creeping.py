"""Stopping bounds that push each other round a cycle, a few units at a time.

The inequalities behind the pushes are added up so that the creeping variables cancel, and each sum is rounded (as
in Jovanović and de Moura 2013). What is left is a conflict, or the bound that the creeping would have reached. For
differences this finds a positive cycle among the parents of Bellman-Ford, and its reason is the cycle's guards alone.

A bound is numbered 2x for the least value of x, and 2x + 1 for the greatest.
"""

import numpy as np

from xcsp_solver.engine.atoms import GE, LE
from xcsp_solver.engine.domains import max_of, min_of, size_of
from xcsp_solver.engine.double_words import as_double
from xcsp_solver.engine.inequalities import (
    Inequality,
    because_other_terms,
    greatest_allowed,
    less_least_sum,
    limit_term,
)
from xcsp_solver.engine.postings import Postings
from xcsp_solver.engine.pruning import fail
from xcsp_solver.engine.reasons import because_stored, close_reason, open_reason
from xcsp_solver.engine.row_sums import add_rows, common_factor, copy_row, divide_row, is_safe
from xcsp_solver.engine.state import NO_HINT, NONE, Engine
from xcsp_solver.jit import Int32, Ints32, Records, Struct, call, entry, kernel, outlined

FEWEST_VALUES = 64  # a smaller domain is soon crept through
FEWEST_PUSHES = 3  # of one bound since the last fixpoint, to look for a cycle behind it
LEAST_PATIENCE, MOST_PATIENCE = 16, 4096  # events of one propagation, before the first look
SUSPECTS = 8  # the latest events, among which a creeping bound is looked for
PIVOTS = 3  # rounding depends on where a cycle is entered, so a few of its bounds are tried
EXTRA_STEPS = 64  # besides two laps: enough for a gap that doubles at each step to pass any domain
WORK_PER_EVENT = 200  # a look may cost so much for each event that it looks back on

NOTHING, PRUNED, REFUTED = range(3)


class Cursor(Struct):
    """Goes back through the pushes of one bound."""

    stamp: int
    time: Int32  # of the next push to add up, or NONE
    is_visited: bool


class Creeping(Struct):
    cursors: Records[Cursor]
    stamp: int
    total: Inequality
    next_total: Inequality
    row: Inequality
    places: Ints32  # scratch for `add_rows`
    lap: int  # an upper bound of the cycle's length
    deadline: int

    def __init__(self, variable_count: int) -> None:
        self.total, self.next_total, self.row = (Inequality(variable_count + 4) for _ in range(3))
        super().__init__(cursors=Records(Cursor, 2 * variable_count), places=np.zeros(variable_count, np.int32))


def watch_for_creeping(e: Engine, postings: Postings) -> None:
    """Only where it can happen, which spares the other networks a compilation."""
    if (e.domains.column("size")[postings.variables_under("inequality")] >= FEWEST_VALUES).any():
        postings.link(e, "inequality")
        creeping = vars(e)["creeping"] = Creeping(e.variable_count)
        e.creep.look, e.creep.data = look.address, creeping.address
        e.creep.patience = e.creep.due = LEAST_PATIENCE


@kernel
def _push_from(e: Engine, bound: int, time: int) -> int:
    """The latest push of a bound by a propagator that states inequalities, from an event of its variable back."""
    while time >= e.creep.since:
        event = e.trail.events[time]
        e.work += 2
        if event.kind == bound & 1 and event.cause >= 0 and event.hint >= 0 and e.queue.slots[event.cause].inequality:
            return time
        time = event.previous_bound
    return NONE


@kernel
def _push_before(e: Engine, bound: int, time: int) -> int:
    return NONE if time == NONE else _push_from(e, bound, e.trail.events[time].previous_bound)


@kernel
def _cursor(e: Engine, c: Creeping, bound: int) -> Cursor:
    """A bound that was pushed only once does not creep, and has no push to offer."""
    cursor = c.cursors[bound]
    if cursor.stamp != c.stamp:
        latest = _push_from(e, bound, e.domains[bound >> 1].last_event)
        cursor.stamp, cursor.is_visited = c.stamp, False
        cursor.time = NONE if _push_before(e, bound, latest) == NONE else latest
    return cursor


@kernel
def _bound_read(row: Inequality, i: int) -> int:
    return 2 * row.variables[i] + (GE if row.coefficients[i] > 0 else LE)


@kernel
def _coefficient(row: Inequality, x: int) -> int:
    total = 0
    for i in range(row.count):
        total += row.coefficients[i] if row.variables[i] == x else 0
    return total


@kernel
def _pushes(row: Inequality, bound: int) -> bool:
    a = _coefficient(row, bound >> 1)
    return a < 0 if bound & 1 == GE else a > 0


@outlined
def _read_push(e: Engine, c: Creeping, bound: int, time: int) -> bool:
    """Leave its inequality in `c.row`, and what that rests on among the reasons."""
    event, row = e.trail.events[time], c.row
    slot = e.queue.slots[event.cause]
    row.count = 0
    stated = call(slot.inequality, e, slot.data, event, row) != 0
    e.work += 10 + 3 * row.count
    return stated and is_safe(row) and _pushes(row, bound)


@kernel
def _latest_cause(e: Engine, c: Creeping, row: Inequality, pivot: int) -> int:
    """Of the creeping bounds that a row reads, other than the pivot's, the one that was pushed last; or NONE."""
    best, latest = NONE, NONE
    for i in range(row.count):
        time = NONE if row.variables[i] == pivot >> 1 else _cursor(e, c, _bound_read(row, i)).time
        if time > latest:
            best, latest = _bound_read(row, i), time
    return best


@kernel
def _parent(e: Engine, c: Creeping, bound: int) -> int:
    time, top = _cursor(e, c, bound).time, e.trail.reason_top
    stated = time != NONE and _read_push(e, c, bound, time)
    e.trail.reason_top = top
    return _latest_cause(e, c, c.row, bound) if stated else NONE


@kernel
def _suspect(e: Engine) -> int:
    for time in range(e.trail.top - 1, max(e.trail.top - SUSPECTS, e.creep.since) - 1, -1):
        event = e.trail.events[time]
        if event.kind <= LE and size_of(e, event.variable) >= FEWEST_VALUES:
            bound = 2 * event.variable + event.kind
            push = _push_from(e, bound, time)
            for _ in range(FEWEST_PUSHES - 1):
                push = _push_before(e, bound, push)
            if push != NONE:
                return bound
    return NONE


@kernel
def _bound_on_cycle(e: Engine, c: Creeping, bound: int) -> int:
    """Follow parents until one comes again. NONE if they end."""
    c.stamp += 1
    c.lap = 0
    while bound != NONE and not _cursor(e, c, bound).is_visited:
        c.cursors[bound].is_visited = True
        c.lap += 1
        bound = _parent(e, c, bound) if e.work < c.deadline else NONE
    return bound


@kernel
def _round(e: Engine, c: Creeping, row: Inequality, pivot: int) -> None:
    """Divide by the common factor of the creeping terms."""
    factor = 0
    for i in range(row.count):
        if row.variables[i] == pivot >> 1 or _cursor(e, c, _bound_read(row, i)).time != NONE:
            factor = common_factor(factor, row.coefficients[i])
    if factor > 1:
        divide_row(e, row, factor)


@kernel
def _slack(e: Engine, row: Inequality) -> tuple[int, int]:
    high, low = as_double(row.limit)
    return less_least_sum(e, row, high, low)


@kernel
def _add_push(e: Engine, c: Creeping, pivot: int, bound: int) -> bool:
    """Cancel a bound of the total with its next push, unless that loses the pivot for no conflict."""
    cursor, total = c.cursors[bound], c.next_total
    time, x = cursor.time, bound >> 1
    cursor.time = _push_before(e, bound, time)
    if not _read_push(e, c, bound, time):
        return False
    if not add_rows(c.total, abs(_coefficient(c.row, x)), c.row, abs(_coefficient(c.total, x)), total, c.places):
        return False
    e.work += 6 * (c.total.count + c.row.count)
    _round(e, c, total, pivot)
    return _coefficient(total, pivot >> 1) != 0 or _slack(e, total)[0] < 0


@outlined
def _add_up(e: Engine, c: Creeping, pivot: int) -> bool:
    """Leave in `c.total` the pivot's latest push, with those behind it added. False if there is nothing to add."""
    c.stamp += 1
    time, added = _cursor(e, c, pivot).time, False
    if not _read_push(e, c, pivot, time) or not add_rows(c.row, 1, c.row, 0, c.total, c.places):
        return False
    for _ in range(2 * c.lap + EXTRA_STEPS):
        bound, top = _latest_cause(e, c, c.total, pivot), e.trail.reason_top
        if bound == NONE or e.work > c.deadline:
            break
        if not _add_push(e, c, pivot, bound):
            e.trail.reason_top = top
            continue
        copy_row(c.next_total, c.total)
        added = True
        if _slack(e, c.total)[0] < 0 or not _pushes(c.total, pivot):
            break
    return added


@kernel
def _hint(e: Engine, row: Inequality, skipped: int, premises: int) -> int:
    if not e.learning:
        return NO_HINT
    start = open_reason(e)
    because_stored(e, premises)
    because_other_terms(e, row, skipped, e.trail.top)
    return close_reason(e, start)


@outlined
def _apply_total(e: Engine, row: Inequality, pivot: int, premises: int) -> int:
    high, low = _slack(e, row)
    if high < 0:
        fail(e, _hint(e, row, NONE, premises))
        return REFUTED
    for i in range(row.count):
        a, x = row.coefficients[i], row.variables[i]
        if x == pivot >> 1:
            greatest = greatest_allowed(e, a, x, high, low)
            if greatest < (max_of(e, x) if a > 0 else -min_of(e, x)):
                limit_term(e, a, x, greatest, _hint(e, row, i, premises))
                return PRUNED
    return NOTHING


@kernel
def _cut_short(e: Engine, c: Creeping, pivot: int) -> int:
    start, outcome = open_reason(e), NOTHING
    e.cause = e.trail.events[_push_from(e, pivot, e.domains[pivot >> 1].last_event)].cause  # it takes the blame
    if _add_up(e, c, pivot):
        outcome = _apply_total(e, c.total, pivot, close_reason(e, start))
    if outcome == NOTHING or not e.learning:
        e.trail.reason_top = start
    return outcome


@entry
def look(e: Engine, c: Creeping) -> bool:
    """During a propagation that has gone on for long. False on a conflict."""
    watch, outcome = e.creep, NOTHING
    events = e.trail.top - watch.since
    c.deadline = e.work + WORK_PER_EVENT * (events + EXTRA_STEPS)
    pivot = _bound_on_cycle(e, c, _suspect(e))
    for _ in range(PIVOTS):
        if pivot == NONE or outcome == REFUTED:
            break
        outcome = max(outcome, _cut_short(e, c, pivot))
        c.stamp += 1
        pivot = _parent(e, c, pivot)
    if outcome == REFUTED:
        watch.patience = max(watch.patience // 2, LEAST_PATIENCE)
    elif events <= MOST_PATIENCE:
        watch.patience = min(watch.patience + watch.patience // 8, MOST_PATIENCE)
    watch.due = e.trail.top + max(events // 4 if outcome == PRUNED else events, LEAST_PATIENCE)
    return outcome != REFUTED
