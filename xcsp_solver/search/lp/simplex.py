"""The dual simplex, with Devex pricing and a ratio test that flips bounds (Koberstein 2005).

Every item has two bounds, so any basis is dual feasible once each item sits at the right one. It can stop at any time.
"""

import numpy as np

from xcsp_solver.engine.state import NONE
from xcsp_solver.jit import Floats, Ints32, Struct, kernel, outlined
from xcsp_solver.search.lp.basis import (
    Program,
    add_inverse_column,
    add_scaled,
    apply_moves,
    clear,
    exchange,
    express,
    find_direction,
    inverse_row,
    spread,
)

UNFINISHED, OPTIMAL, INFEASIBLE, CUT_OFF = range(4)
PRIMAL_TOLERANCE, DUAL_TOLERANCE, LEAST_PIVOT = 1e-6, 1e-8, 1e-7
MAX_DISAGREEMENT = 1e-6  # between a pivot as its row and as its column give it
PIVOTS_BETWEEN_INVERSIONS = 5000


class Simplex(Struct):
    lp: Program
    weights: Floats
    candidates: Ints32
    former_columns: Ints32
    former_rows: Ints32
    objective: float
    leaving: int  # after INFEASIBLE, the item that cannot reach its bounds; `lp.by_row` says why
    sense: float  # 1 if it must rise, or -1
    age: int  # pivots since the last inversion

    def __init__(self, lp: Program) -> None:
        super().__init__(lp=lp, weights=np.ones(lp.item_count), candidates=np.zeros(lp.item_count))
        self.former_columns, self.former_rows = np.zeros((2, lp.capacity), np.int32)


@kernel
def _bound(lp: Program, item: int) -> float:
    return lp.highs[item] if lp.at_high[item] else lp.lows[item]


@kernel
def _move_column(lp: Program, column: int) -> None:
    step = _bound(lp, column) - lp.values[column]
    if step:
        lp.values[column] = _bound(lp, column)
        spread(lp, column, step, lp.values)


@outlined
def _restore_tight_rows(lp: Program) -> None:
    clear(lp.moves, lp.size)
    for slot in range(lp.size):
        row = lp.tight_rows[slot]
        if abs(_bound(lp, row) - lp.values[row]) > DUAL_TOLERANCE:
            add_inverse_column(lp, row, _bound(lp, row) - lp.values[row])
    apply_moves(lp, lp.values)


@kernel
def _choose_side(lp: Program, item: int) -> None:
    if abs(lp.reduced_costs[item]) > 10 * DUAL_TOLERANCE:
        lp.at_high[item] = lp.reduced_costs[item] < 0


@outlined
def _go_to_bounds(lp: Program) -> None:
    for column in range(lp.column_count):
        if not lp.basic[column]:
            _choose_side(lp, column)
            _move_column(lp, column)
    for slot in range(lp.size):
        _choose_side(lp, lp.tight_rows[slot])
    _restore_tight_rows(lp)
    lp.work += lp.column_count + lp.size


@outlined
def _invert(s: Simplex) -> None:
    """Build the same basis again from none, to be rid of rounding errors."""
    lp, count = s.lp, s.lp.size
    for slot in range(count):
        s.former_columns[slot], s.former_rows[slot] = lp.basic_columns[slot], lp.tight_rows[slot]
        lp.basic[lp.basic_columns[slot]], lp.basic[lp.tight_rows[slot]] = 0, 1
    lp.size = s.age = 0
    for i in range(count):
        find_direction(lp, s.former_columns[i])
        best, greatest = NONE, LEAST_PIVOT
        for slot in range(count):
            row = s.former_rows[slot]
            if lp.basic[row] and abs(lp.direction[row]) > greatest:
                best, greatest = row, abs(lp.direction[row])
        if best != NONE:
            express(lp, best)
            exchange(lp, best, s.former_columns[i])
        lp.work += count + lp.item_count // 8
    clear(lp.by_row, lp.size)
    for slot in range(lp.size):
        add_scaled(lp.by_row, inverse_row(lp, slot), lp.costs[lp.basic_columns[slot]], lp.size)
    clear(lp.reduced_costs, lp.item_count)
    clear(lp.values, lp.item_count)
    add_scaled(lp.reduced_costs, lp.costs, 1.0, lp.column_count)
    for slot in range(lp.size):
        lp.reduced_costs[lp.tight_rows[slot]] = lp.by_row[slot]
        spread(lp, lp.tight_rows[slot], -lp.by_row[slot], lp.reduced_costs)
    _go_to_bounds(lp)


@kernel
def _most_violated(s: Simplex) -> int:
    values, lows, highs, weights = s.lp.values, s.lp.lows, s.lp.highs, s.weights
    best, best_score = NONE, 0.0
    for item in range(s.lp.item_count):
        excess = max(lows[item] - values[item], values[item] - highs[item])
        if excess > PRIMAL_TOLERANCE and excess * excess > best_score * weights[item] and s.lp.basic[item]:
            best, best_score = item, excess * excess / weights[item]
    return best


@kernel
def _gather_candidates(s: Simplex) -> int:
    """The items that can push the leaving one towards its bounds."""
    lp, count = s.lp, 0
    for i in range(lp.column_count + lp.size):
        item = i if i < lp.column_count else lp.tight_rows[i - lp.column_count]
        push = s.sense * lp.rates[item] * (1 - 2 * lp.at_high[item])
        s.candidates[count] = item
        count += int(push > LEAST_PIVOT) & int(lp.lows[item] < lp.highs[item]) & (1 - lp.basic[item])
    return count


@kernel
def _room(lp: Program, item: int) -> float:
    """How far its reduced cost is from the wrong sign."""
    return max(lp.reduced_costs[item] * (1 - 2 * lp.at_high[item]), 0.0)


@outlined
def _choose_entering(s: Simplex, excess: float) -> int:
    """Items whose whole range does not make up the excess flip to their other bound. NONE if all would."""
    lp, count, passed = s.lp, _gather_candidates(s), 0
    while passed < count:
        ratio, end, best, range_sum = 1e300, passed, NONE, 0.0
        for i in range(passed, count):
            ratio = min(ratio, (_room(lp, s.candidates[i]) + DUAL_TOLERANCE) / abs(lp.rates[s.candidates[i]]))
        for i in range(passed, count):
            item = s.candidates[i]
            if _room(lp, item) <= ratio * abs(lp.rates[item]) * (1 + 1e-12):
                s.candidates[i], s.candidates[end] = s.candidates[end], item
                end += 1
                range_sum += abs(lp.rates[item]) * (lp.highs[item] - lp.lows[item])
                if best == NONE or abs(lp.rates[item]) > abs(lp.rates[best]):
                    best = item
        lp.work += 3 * (count - passed)
        if end == passed or range_sum > excess - PRIMAL_TOLERANCE:
            _flip(s, passed)
            return best
        excess, passed = excess - range_sum, end
    return NONE


@kernel
def _flip(s: Simplex, count: int) -> None:
    for i in range(count):
        s.lp.at_high[s.candidates[i]] ^= 1
        if s.candidates[i] < s.lp.column_count:
            _move_column(s.lp, s.candidates[i])
    if count:
        _restore_tight_rows(s.lp)


@kernel
def _step(s: Simplex, entering: int) -> None:
    lp, leaving = s.lp, s.leaving
    pivot, direction, weights = lp.direction[leaving], lp.direction, s.weights
    dual_step = lp.reduced_costs[entering] / pivot
    add_scaled(lp.reduced_costs, lp.rates, -dual_step, lp.column_count)
    for slot in range(lp.size):
        lp.reduced_costs[lp.tight_rows[slot]] -= dual_step * lp.by_row[slot]
    lp.reduced_costs[leaving], lp.at_high[leaving] = dual_step, s.sense < 0
    add_scaled(lp.values, direction, (_bound(lp, leaving) - lp.values[leaving]) / pivot, lp.item_count)
    weight = weights[leaving] / (pivot * pivot)
    for item in range(lp.item_count):
        grown = direction[item] * direction[item] * weight
        weights[item] = grown if grown > weights[item] else weights[item]
    weights[entering] = max(weight, 1.0)
    exchange(lp, leaving, entering)


@kernel
def _objective(lp: Program) -> float:
    total = 0.0
    for column in range(lp.column_count):
        total += lp.costs[column] * lp.values[column]
    return total


@outlined
def optimise(s: Simplex, cutoff: float, work: int) -> int:
    """From the last basis, under the present bounds. Past the cutoff, the optimum is of no interest."""
    lp, deadline = s.lp, s.lp.work + work
    for item in range(lp.item_count):
        s.weights[item] = 1.0
    _go_to_bounds(lp)
    while True:
        if s.age > PIVOTS_BETWEEN_INVERSIONS:
            _invert(s)
        lp.work += 100 + lp.item_count + lp.column_count
        s.leaving, s.objective = _most_violated(s), _objective(lp)
        if s.objective > cutoff:
            return CUT_OFF
        if s.leaving == NONE:
            return OPTIMAL
        if lp.work > deadline:
            return UNFINISHED
        below, above = lp.lows[s.leaving] - lp.values[s.leaving], lp.values[s.leaving] - lp.highs[s.leaving]
        s.sense = 1.0 if below > 0 else -1.0
        express(lp, s.leaving)
        entering = _choose_entering(s, max(below, above))
        if entering == NONE:
            return INFEASIBLE
        if lp.size == lp.capacity and entering < lp.column_count <= s.leaving:
            return UNFINISHED
        find_direction(lp, entering)
        if abs(lp.direction[s.leaving] - lp.rates[entering]) < MAX_DISAGREEMENT * abs(lp.rates[entering]):
            _step(s, entering)
            s.age += 1
        else:
            _invert(s)
            return UNFINISHED
