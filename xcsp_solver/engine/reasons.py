"""What explanations are written with: the domains of the past, and a stack of atoms.

A lazy explanation pushes, with `because`, atoms that held before `inference.time` and that imply the inference
given the constraint. A propagator that cannot find its reason again stores it while it filters:

    payload = NO_PAYLOAD
    if e.learning:
        start = open_reason(e)
        because_min(e, y, min_of(e, y))
        payload = close_reason(e, start)
    set_min(e, x, bound, payload)
"""

from xcsp_solver.engine.domains import has_bit
from xcsp_solver.engine.shortcuts import LONG_WALK, earliest_since
from xcsp_solver.engine.state import BITSET, NO_PAYLOAD, REASONS, Engine
from xcsp_solver.jit import call, inlined, kernel, outlined
from xcsp_solver.problem.atoms import EQ, GE, LE, NE, make_atom
from xcsp_solver.problem.vectors import NONE


@kernel
def min_at(e: Engine, x: int, time: int) -> int:
    """The least value of x just before the event at `time`."""
    low, latest, steps = e.domains[x].low, e.domains[x].last_event, 0
    while latest >= time:
        event = e.trail.events[latest if steps < LONG_WALK else earliest_since(e, latest, time)]
        e.work += 1
        low, latest, steps = event.old_low, event.previous_bound, steps + 1
    return low


@kernel
def max_at(e: Engine, x: int, time: int) -> int:
    high, latest, steps = e.domains[x].high, e.domains[x].last_event, 0
    while latest >= time:
        event = e.trail.events[latest if steps < LONG_WALK else earliest_since(e, latest, time)]
        e.work += 1
        high, latest, steps = event.old_high, event.previous_bound, steps + 1
    return high


@kernel
def fixed_at(e: Engine, x: int, time: int) -> bool:
    return e.domains[x].size == 1 and e.domains[x].last_event < time


@kernel
def had_bit_at(e: Engine, x: int, value: int, time: int) -> bool:
    """`contains_at` for a value known to lie between the bounds of that time."""
    domain = e.domains[x]
    return has_bit(e, domain, value) or e.trail.removal_time[value + domain.bit_offset] > time


@kernel
def contains_at(e: Engine, x: int, value: int, time: int) -> bool:
    """Whether x had the value just before the event at `time`. Time 0 gives the domain at the root."""
    domain = e.domains[x]
    inside = domain.low <= value <= domain.high or min_at(e, x, time) <= value <= max_at(e, x, time)
    return inside and had_bit_at(e, x, value, time)


@inlined
def because(e: Engine, atom: int) -> None:
    """Push an atom of the reason. Atoms that hold at the root, and repeats, do no harm."""
    trail = e.trail
    if trail.reason_top == trail.reason_capacity:
        call(e.grow, REASONS)
    trail.reasons[trail.reason_top] = atom
    trail.reason_top += 1


@kernel
def because_min(e: Engine, x: int, value: int) -> None:
    if e.domains[x].last_event >= e.trail.given:
        because(e, make_atom(x, GE, value))


@kernel
def because_max(e: Engine, x: int, value: int) -> None:
    if e.domains[x].last_event >= e.trail.given:
        because(e, make_atom(x, LE, value))


@kernel
def because_fixed(e: Engine, x: int) -> None:
    """x had the one value that it has now."""
    if e.domains[x].last_event >= e.trail.given:
        because(e, make_atom(x, EQ, e.domains[x].low))


@kernel
def because_removed(e: Engine, x: int, value: int) -> None:
    if e.domains[x].last_event >= e.trail.given:
        because(e, make_atom(x, NE, value))


@kernel
def _because_cleared_bits(e: Engine, x: int, low: int, high: int, time: int) -> None:
    domain = e.domains[x]
    e.work += high - low
    for value in range(low, high + 1):
        if not has_bit(e, domain, value) and 0 < e.trail.removal_time[value + domain.bit_offset] <= time:
            because(e, make_atom(x, NE, value))


@outlined
def because_holes(e: Engine, x: int, low: int, high: int, time: int) -> None:
    """The values from `low` to `high` that were removed one by one before `time`. They lie within the first bounds.

    It reads the variable's events or the values, whichever are fewer.
    """
    latest = e.domains[x].last_event if e.domains[x].form == BITSET else NONE
    top, steps = e.trail.reason_top, 0
    while latest != NONE and steps <= (high - low) >> 1:
        event = e.trail.events[latest]
        if latest < time and event.kind == NE and low <= event.value <= high:
            because(e, make_atom(x, NE, event.value))
        latest, steps = event.previous, steps + 1
    e.work += 2 * steps
    if latest != NONE:
        e.trail.reason_top = top
        _because_cleared_bits(e, x, low, high, time)


@outlined
def because_bounds(e: Engine, x: int, time: int) -> None:
    if fixed_at(e, x, time):
        because_fixed(e, x)
    else:
        because_min(e, x, min_at(e, x, time))
        because_max(e, x, max_at(e, x, time))


@outlined
def because_domain(e: Engine, x: int, time: int) -> None:
    """All that x had lost before `time`; `e.trail.top` is now."""
    because_bounds(e, x, time)
    if not fixed_at(e, x, time):
        because_holes(e, x, min_at(e, x, time), max_at(e, x, time), time)


@kernel
def open_reason(e: Engine) -> int:
    because(e, 0)  # room for the end of the reason
    return e.trail.reason_top - 1


@kernel
def close_reason(e: Engine, start: int) -> int:
    """Return the payload that stands for the atoms pushed since `open_reason`. It may serve many events."""
    e.trail.reasons[start] = e.trail.reason_top
    return NO_PAYLOAD - 1 - start


@kernel
def because_stored(e: Engine, payload: int) -> None:
    start = NO_PAYLOAD - 1 - payload
    for i in range(start + 1, e.trail.reasons[start]):
        because(e, e.trail.reasons[i])
