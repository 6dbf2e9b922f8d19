"""Filtering for guard ⇒ Σ coefficients[i] * variables[i] ≤ limit, on sums of any length.

The *slack* is the limit less the least value of the sum, and no term may rise above its own least by more. That is
bounds consistent on distinct variables. An explanation spends any excess on weaker bounds, or on leaving terms out.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from xcsp_solver.engine.domains import is_false, is_fixed, is_true
from xcsp_solver.engine.inequalities import Inequality, add_term
from xcsp_solver.engine.linear_terms import because_least, cap, least, least_at, least_denied, raising_change, reach
from xcsp_solver.engine.propagation import entail
from xcsp_solver.engine.propagator import (
    CALL_COST,
    MEDIUM,
    Propagator,
    explanation,
    filtering,
    inequality,
    notification,
)
from xcsp_solver.engine.pruning import fail, make_true
from xcsp_solver.engine.reasons import because
from xcsp_solver.engine.state import ON_ANY, Engine, Inference, TrailEntry
from xcsp_solver.engine.trail import Cell, store, update
from xcsp_solver.jit import Ints, Ints32, bit, clear_lowest, highest_bit, kernel, lowest_bit
from xcsp_solver.problem.atoms import BEYOND, atom_variable, negate

OVERFLOWED, GUARD_DENIED, FIRST_TERM = range(3)  # payloads


class SumAtMost(Propagator):
    """Keeps the slack incrementally, and reads the terms by decreasing *reach*: the width of their range.

    It stops at the first whose reach fits in the slack. So a sum of 0/1 terms with unit coefficients sleeps until it is
    tight.
    """

    priority = MEDIUM
    idempotent = True
    reads_holes = False

    variables: Ints32  # by decreasing reach
    coefficients: Ints
    reaches: Ints  # at the start
    counted: Ints  # the least value of each term, as the slack has it
    closed: Ints  # a bit for each term that is known to be fixed
    risen: Ints  # when learning, a bit for each term that has risen below the root: only those need explaining
    count: int
    limit: int
    guard: int  # an atom
    slack: Cell
    widest: Cell  # no term can rise by more

    def __init__(self, terms: Sequence[tuple[int, int, int]], limit: int, guard: int) -> None:
        """Each term is (reach, variable, coefficient)."""
        reaches, variables, coefficients = zip(*sorted(terms, key=lambda term: -term[0]), strict=True)
        super().__init__(variables=variables, coefficients=coefficients, reaches=reaches, count=len(terms))
        self.counted, self.limit, self.guard = np.zeros(len(terms), np.int64), limit, guard
        self.closed, self.risen = np.zeros((2, (len(terms) + 63) >> 6), np.int64)
        self.slack.value, self.widest.value = limit, BEYOND

    def subscriptions(self) -> list[tuple[Any, Any]]:
        return [(self.variables, [*map(raising_change, self.coefficients)]), (atom_variable(self.guard), ON_ANY)]

    def call_cost(self, arity: int) -> int:
        return 2 * CALL_COST


@notification
def notice(e: Engine, p: SumAtMost, position: int) -> bool:
    if position == p.count:
        return True
    value = least(e, p.coefficients[position], p.variables[position])
    update(e, p.slack, p.slack.value - value + p.counted[position])
    store(e, p.counted, position, value)
    if e.learning and e.trail.level and not p.risen[position >> 6] & bit(position):
        store(e, p.risen, position >> 6, p.risen[position >> 6] | bit(position))
    e.work += 2
    return p.slack.value < p.widest.value


@kernel
def _cap_terms(e: Engine, p: SumAtMost, slack: int) -> None:
    widest, is_over = 0, False
    for index in range((p.count + 63) >> 6):
        closed, unseen = p.closed[index], ~p.closed[index]
        while unseen and not is_over:
            i, unseen = 64 * index + lowest_bit(unseen), clear_lowest(unseen)
            is_over = i >= p.count or p.reaches[i] <= slack
            if is_over:
                widest = max(widest, p.reaches[i]) if i < p.count else widest
            else:
                cap(e, p.coefficients[i], p.variables[i], slack, FIRST_TERM + i)
                widest = max(widest, reach(e, p.coefficients[i], p.variables[i]))
                closed |= bit(i) if is_fixed(e, p.variables[i]) else 0
            e.work += 1
        if closed != p.closed[index]:
            store(e, p.closed, index, closed)
        e.work += 1
        if is_over:
            break
    update(e, p.widest, widest)


@filtering
def propagate(e: Engine, p: SumAtMost) -> bool:
    slack = p.slack.value
    if is_true(e, p.guard):
        if slack < 0:
            return fail(e, OVERFLOWED)
        _cap_terms(e, p, slack)
        return True
    if is_false(e, p.guard):
        return entail(e)
    return slack >= 0 or make_true(e, negate(p.guard), GUARD_DENIED)


@kernel
def _least_total_at(e: Engine, p: SumAtMost, time: int, skipped: int) -> int:
    """The least value of the sum before this time, but for one term. It starts from what the slack has counted."""
    total = p.limit - p.slack.value - (p.counted[skipped] if skipped >= 0 else 0)
    for index in range((p.count + 63) >> 6):
        word = p.risen[index]
        while word:
            i, word = 64 * index + lowest_bit(word), clear_lowest(word)
            if i != skipped:
                total += least_at(e, p.coefficients[i], p.variables[i], time) - p.counted[i]
            e.work += 3
    return total


@explanation
def explain(e: Engine, p: SumAtMost, inference: Inference) -> None:
    pruned = inference.payload - FIRST_TERM
    spare = _least_total_at(e, p, inference.time, pruned) - p.limit - 1
    if pruned >= 0:
        spare += least_denied(p.coefficients[pruned], inference)
    if inference.payload != GUARD_DENIED:
        because(e, p.guard)
    for index in range((p.count - 1) >> 6, -1, -1):
        word = p.risen[index]
        while word:
            i = 64 * index + highest_bit(word)
            word ^= bit(i)
            if i != pruned:
                spare = because_least(e, p.coefficients[i], p.variables[i], inference.time, spare)
    e.work += p.count >> 5


@inequality
def state(e: Engine, p: SumAtMost, event: TrailEntry, row: Inequality) -> bool:
    if event.payload == GUARD_DENIED:
        return False
    because(e, p.guard)
    for i in range(p.count):
        add_term(row, p.coefficients[i], p.variables[i])
    row.limit = p.limit
    return True
