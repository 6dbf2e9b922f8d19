"""The compiled loop of LNS: a batch of rounds, each of which searches one neighbourhood of the current solution.

The rounds of a batch share their fixings. The first level of the trail fixes the variables that no round sets free.
The second fixes those that no round of this half sets free, and so on down to one round. So a round costs little more
than what it frees.

Conflict analysis takes all those levels as given, which keeps the nogoods short. They are deleted after the round.
"""

import numpy as np

from xcsp_solver.engine.clauses import keep_first_nogoods
from xcsp_solver.engine.domains import contains, is_fixed, is_wide, max_of, min_of
from xcsp_solver.engine.probing import Prober
from xcsp_solver.engine.propagation import CONFLICT, PAUSED
from xcsp_solver.engine.randomness import random_below
from xcsp_solver.engine.state import Engine
from xcsp_solver.engine.trail import open_level
from xcsp_solver.jit import Ints, Records, Struct, call, entry, kernel, lowest_bit, tail
from xcsp_solver.problem.atoms import EQ, GE, LE, NE, atom_value, atom_variable, make_atom
from xcsp_solver.search.learning import loop
from xcsp_solver.search.learning.state import Learner
from xcsp_solver.search.lns.incumbents import Incumbent, read_solution
from xcsp_solver.search.lns.narrowing import Narrowing, fix_until

MAX_DEPTH = 5  # a batch has 2 ** depth rounds
STEP_GROWTH, STEP_FALL = 3, 8
ROUND_WORK = 300
FIXING, PROPAGATING, SEARCHING = range(3)  # the stages of a round
BATCH_OVER = loop.RUN_OVER


class Round(Struct):
    first: int  # its variables are `freed[first:end]`, the most central first
    end: int
    rise: int  # by which the cost may rise: from 0 on the solution must differ, and -1 demands a better one
    is_finished: bool  # its search has ended within the budget
    change: int  # of the cost


class Batch(Prober):
    s: Learner
    run_learning: int  # addresses, so that these are not compiled once more
    jump_back: int

    current: Incumbent
    best: Incumbent
    aim: int  # the variable that the rounds minimise
    step: int  # by which a round lowers its limit after a solution: the last that was not too long

    candidates: Ints  # the variables to fix; at each level, the first `open_counts[level]` are still left to fix
    open_counts: Ints
    freed: Ints
    freed_in: Ints  # per variable, a bit for each round that sets it free
    rounds: Records[Round]
    depth: int
    conflicts: int  # for each round
    literal: int  # it activates the arcs that the rounds keep
    narrowing: Narrowing
    left_free: int  # if not 0, each round goes on to fix its variables by propagation, until so many are left
    lowers: bool  # a solution differs by a smaller value

    number: int  # of the current round
    stage: int
    origin: int  # the cost at its start
    asked: int  # the step that it is trying
    leap: Ints  # the assumption of that step
    kept_nogoods: int
    search_work: int  # of the batch so far; the rest went into fixing

    def __init__(self, e: Engine, learner: Learner, objective_var: int) -> None:
        super().__init__(s=learner, run_learning=loop.run_learning.address, jump_back=loop.jump_back.address)
        self.current, self.best = (Incumbent(e.variable_count, objective_var) for _ in range(2))
        self.open_counts, self.rounds = np.zeros(MAX_DEPTH + 2, np.int64), Records(Round, 1 << MAX_DEPTH)
        self.freed_in, self.narrowing = np.zeros(e.variable_count, np.int64), Narrowing(np.asarray(self.current.values))
        self.leap = np.zeros(1, np.int64)


@kernel
def _mark_freed(e: Engine, b: Batch) -> None:
    for i in range(b.open_counts[0]):
        b.freed_in[b.candidates[i]] = 0
    for number in range(1 << b.depth):
        r = b.rounds[number]
        r.is_finished, r.change = True, 0
        for i in range(r.first, r.end):
            b.freed_in[b.freed[i]] |= 1 << number
        e.work += 2 * (r.end - r.first)


@kernel
def _fix_next_level(e: Engine, b: Batch) -> bool:
    """Open a level, and fix the candidates that all the rounds below it keep."""
    level = e.trail.level
    span = 1 << (b.depth - level)
    below, still_open, holds = ((1 << span) - 1) << (b.number & -span), 0, True
    open_level(e)
    b.s.assumption_at[level + 1] = 0
    e.work += 4 * b.open_counts[level]
    for i in range(b.open_counts[level]):
        x = b.candidates[i]
        if b.freed_in[x] & below:
            b.candidates[i], b.candidates[still_open] = b.candidates[still_open], x
            still_open += 1
        elif holds and b.current.has_value[x] and not is_fixed(e, x):
            holds = call(b.restrict, e, x, EQ, b.current.values[x]) != 0
    b.open_counts[level + 1] = still_open
    if holds and not level:
        holds = call(b.restrict, e, atom_variable(b.literal), LE, atom_value(b.literal)) != 0
    if holds and level == b.depth:
        holds = call(b.restrict, e, b.aim, LE, b.current.values[b.aim] + b.rounds[b.number].rise) != 0
    return holds


@kernel
def _demand_difference(e: Engine, b: Batch, r: Round) -> bool:
    """Forbid the current value of the most central variable that can still change. False if there is none."""
    for i in range(r.first, r.end):
        x = b.freed[i]
        value = b.current.values[x]
        if not contains(e, x, value):
            return True
        if not is_fixed(e, x) and (not b.lowers or value > min_of(e, x)):
            if not (b.lowers or is_wide(e, x)):
                return call(b.restrict, e, x, NE, value) != 0
            if value > min_of(e, x) and (b.lowers or value == max_of(e, x) or random_below(e, 2)):
                return call(b.restrict, e, x, LE, value - 1) != 0
            return call(b.restrict, e, x, GE, value + 1) != 0
    return False


@kernel
def _begin_search(e: Engine, b: Batch) -> bool:
    """With all the fixings propagated. False if the neighbourhood is empty."""
    s, r = b.s, b.rounds[b.number]
    if r.rise >= 0 and not _demand_difference(e, b, r):
        return False
    if b.left_free and not fix_until(e, b.narrowing, tail(b.freed, r.first), r.end - r.first, b.left_free):
        return False
    s.nogood.given_level, s.assumption_count, s.next_assumption = e.trail.level, 0, 0
    s.run_end = s.early_end = s.conflicts + b.conflicts
    return True


@kernel
def _take_solution(e: Engine, b: Batch) -> None:
    read_solution(e, b.current)
    if min_of(e, b.best.objective_var) < b.best.values[b.best.objective_var]:
        read_solution(e, b.best)


@kernel
def _ask_for_better(e: Engine, b: Batch, step: int) -> bool:
    """Go on in the same neighbourhood for a better solution, at first one that is better by a step."""
    s, cost = b.s, b.current.values[b.aim]
    call(b.jump_back, e, s, s.nogood.given_level)
    b.asked = min(step, cost - min_of(e, b.aim))
    s.assumption_count, s.next_assumption = b.asked > 1, 0
    if s.assumption_count:
        b.leap[0] = make_atom(b.aim, LE, cost - b.asked)
    return call(b.restrict, e, b.aim, LE, cost - 1) != 0


@kernel
def _search(e: Engine, b: Batch) -> int:
    """Search the neighbourhood, in steps that grow while they succeed. Returns a status of the learning loop."""
    s, r = b.s, b.rounds[b.number]
    while True:
        status, before = call(b.run_learning, e, s), b.current.values[b.aim]
        if status == loop.SOLVED:
            _take_solution(e, b)
            gain = before - b.current.values[b.aim]
            if s.assumption_count:
                b.step, step = gain, STEP_GROWTH * min(gain, 1 << 60)
            else:
                step = max(gain, b.step) if gain > 0 else 1
            s.run_end = s.early_end = s.run_end - 1
        elif status == loop.ASSUMPTION_FAILED:
            b.step = step = b.asked // STEP_FALL
        else:
            r.is_finished = status != loop.RUN_OVER
            return status
        if not _ask_for_better(e, b, step):
            return loop.REFUTED


@kernel
def _return_to(e: Engine, b: Batch, level: int) -> None:
    call(b.jump_back, e, b.s, level)
    keep_first_nogoods(e, b.kept_nogoods)
    e.trail.given, b.s.nogood.given_level, b.s.in_conflict, b.stage = 0, 0, False, FIXING


@kernel
def _end_round(e: Engine, b: Batch) -> None:
    b.rounds[b.number].change = b.current.values[b.aim] - b.origin
    b.number, b.origin = b.number + 1, b.current.values[b.aim]
    e.work += ROUND_WORK
    _return_to(e, b, min(b.depth - lowest_bit(b.number), e.trail.level - 1))


@entry
def start_batch(e: Engine, b: Batch) -> None:
    """At a fixpoint of the root."""
    _mark_freed(e, b)
    b.search_work = 0
    b.number, b.stage, b.origin, b.kept_nogoods = 0, FIXING, b.current.values[b.aim], e.clauses.count


@entry
def abandon_batch(e: Engine, b: Batch) -> None:
    _return_to(e, b, 0)
    b.number = 1 << b.depth


@entry
def play_batch(e: Engine, b: Batch) -> int:
    """Resumable. Returns BATCH_OVER at the root, or else OUT_OF_WORK or NEEDS_ROOM."""
    while b.number < 1 << b.depth:
        goes_on = True
        if b.stage == FIXING:
            b.stage, goes_on = PROPAGATING, _fix_next_level(e, b)
        elif b.stage == PROPAGATING:
            outcome = call(b.propagate, e)
            if outcome == PAUSED:
                return loop.OUT_OF_WORK
            b.stage = SEARCHING if e.trail.level > b.depth else FIXING
            goes_on = outcome != CONFLICT and (b.stage == FIXING or _begin_search(e, b))
        else:
            before = e.work
            status, goes_on = _search(e, b), False
            b.search_work += e.work - before
            if status == loop.OUT_OF_WORK or status == loop.NEEDS_ROOM:
                return status
        if not goes_on:
            _end_round(e, b)
    return BATCH_OVER
