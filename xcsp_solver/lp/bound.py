"""The linear relaxation as a propagator: it bounds the objective, and prunes by reduced costs.

Floating point cannot make it wrong (Neumaier and Shcherbina 2004), because any multiples of the rows add up to a valid
inequality. The simplex only proposes the multipliers. We round them to integers and add up the rows exactly, and that
one inequality both prunes and explains.
"""

from typing import Any

import numpy as np

from xcsp_solver.engine.domains import is_false, is_true, max_of, min_of
from xcsp_solver.engine.explaining import time_of
from xcsp_solver.engine.linear_terms import because_least
from xcsp_solver.engine.propagator import SLOWEST, Propagator, filtering
from xcsp_solver.engine.pruning import fail, make_true, set_max, set_min
from xcsp_solver.engine.reasons import because, because_max, close_reason, open_reason
from xcsp_solver.engine.state import ON_ANY, ON_MAX, Engine
from xcsp_solver.jit import Bytes, Ints, kernel, outlined
from xcsp_solver.lp.cuts.cutter import Cutter
from xcsp_solver.lp.cuts.rounds import Rounds, general_separators, separate
from xcsp_solver.lp.linearise.builder import ATOM, AUXILIARY_COLUMN, VALUE
from xcsp_solver.lp.linearise.model import Model
from xcsp_solver.lp.simplex.dual import CUT_OFF, INFEASIBLE, OPTIMAL, objective_of
from xcsp_solver.lp.simplex.lazy import Solver, solve
from xcsp_solver.lp.simplex.pool import MAX_MAGNITUDE, Pool, size_of_row
from xcsp_solver.lp.simplex.program import Program, set_bounds
from xcsp_solver.problem.atoms import atom_variables, negate
from xcsp_solver.problem.vectors import NONE, sorted_set

MAX_TOTAL, MAX_SCALE = 2.0**60, 2.0**40
CALL_WORK, CALL_WORK_PER_ENTRY = 3_000_000, 30
CUTOFF_MARGIN, MAX_CUTOFFS = 0.1, 4
TREE_CUT_FRACTION, TREE_SEPARATOR_WORK = 0.1, 100_000


class Relaxation(Propagator):
    """Raises the objective variable to the optimum of the LP, and prunes by reduced costs. It is redundant."""

    priority = SLOWEST

    solver: Solver
    lp: Program
    cutter: Cutter
    rounds: Rounds
    cut_work: int  # spent on cuts below the root
    charged: int  # the part of the meter's work that the engine has been charged
    objective_variable: int  # = costs · columns + constant
    constant: int
    costs: Ints
    cost_magnitude: float
    kinds: Bytes  # an auxiliary column keeps its first bounds, whatever the search does
    subjects: Ints
    bases: Ints
    lows: Ints
    highs: Ints
    # The inequality: scale * (objective_variable - constant) ≥ least, where `least` takes each term at its lower end.
    terms: Ints
    scale: int
    least: int

    def __init__(self, model: Model) -> None:
        matrix, (kinds, self.subjects, self.bases, ranges) = model.matrix, model.columns
        super().__init__(kinds=kinds, constant=model.constant, costs=model.costs, highs=ranges.copy())
        self.objective_variable, subjects = model.objective_variable, model.columns.subjects
        self.variables = np.where(kinds == ATOM, atom_variables(subjects), subjects)  # the variable of each column
        self.lows, self.terms = np.zeros((2, len(ranges)), np.int64)
        pool = Pool(matrix.sizes, matrix.columns, matrix.weights, matrix.lows, matrix.highs, ranges)
        self.solver = Solver(pool, model.costs)
        self.lp, self.cutter = self.solver.lp, Cutter(self.solver)
        cheap, expensive = general_separators(matrix, pool)
        self.rounds = Rounds(self.cutter, model.separators + cheap, expensive)
        self.cost_magnitude = float(np.abs(model.costs) @ ranges) + MAX_MAGNITUDE / MAX_SCALE

    def subscriptions(self) -> list[tuple[Any, Any]]:
        return [(sorted_set(self.variables[self.kinds != AUXILIARY_COLUMN]), ON_ANY), (self.objective_variable, ON_MAX)]

    def call_cost(self, arity: int) -> int:
        return 50


@kernel
def charge(e: Engine, p: Relaxation) -> None:
    e.work += (2 * (p.lp.meter.work - p.charged) + 2) // 3  # a step of the simplex is quicker than one of the engine
    p.charged = p.lp.meter.work


@kernel
def greatest_cost(e: Engine, p: Relaxation) -> int:
    """The most that the columns may cost under the objective's upper bound, clipped so that it cannot overflow."""
    return min(max(max_of(e, p.objective_variable) - p.constant, -int(p.cost_magnitude)), int(p.cost_magnitude))


@kernel
def _read_bounds(e: Engine, p: Relaxation) -> None:
    for j in range(p.lp.column_count):
        if p.kinds[j] == ATOM:
            low, high = int(is_true(e, p.subjects[j])), 1 - int(is_false(e, p.subjects[j]))
        elif p.kinds[j] == VALUE:
            low, high = min_of(e, p.subjects[j]) - p.bases[j], max_of(e, p.subjects[j]) - p.bases[j]
        else:
            continue
        if low != p.lows[j] or high != p.highs[j]:
            p.lows[j], p.highs[j] = low, high
            set_bounds(p.lp, j, low, high)
        if not e.trail.level:
            p.cutter.floors[j], p.cutter.ceilings[j] = low, high
    p.lp.meter.work += 2 * p.lp.column_count


@kernel
def _multiplier(p: Relaxation, row: int) -> float:
    lp, simplex, item = p.lp, p.solver.simplex, p.lp.column_count + row
    if p.solver.status == INFEASIBLE:
        return -simplex.sense * simplex.multipliers.values[row] * lp.scales[item]
    return lp.reduced_costs[item] * lp.scales[item] / lp.cost_scale


@outlined
def _add_up_rows(p: Relaxation) -> bool:
    """Add up the rows with rounded multipliers, into `terms` and `least`. False if 64 bits would not hold that."""
    lp, pool, total = p.lp, p.lp.pool, 2 * p.cost_magnitude
    for row in range(lp.row_count):
        total += 2 * abs(_multiplier(p, row)) * pool.magnitudes[lp.sources[row]]
    if not total < MAX_TOTAL:
        return False
    scale = int(min(MAX_TOTAL / total, MAX_SCALE))
    p.scale, least = 0 if p.solver.status == INFEASIBLE else scale, 0
    for j in range(lp.column_count):
        p.terms[j] = p.scale * p.costs[j]
    for row in range(lp.row_count):
        times, source = round(_multiplier(p, row) * scale), lp.sources[row]
        if times:
            least += times * (pool.lows[source] if times > 0 else pool.highs[source])
            for i in range(pool.starts[source], pool.starts[source + 1]):
                p.terms[pool.columns[i]] -= times * pool.weights[i]
            lp.meter.work += 3 + size_of_row(pool, source) // 2
    for j in range(lp.column_count):
        least += min(p.terms[j] * p.lows[j], p.terms[j] * p.highs[j])
    p.least = least
    lp.meter.work += lp.column_count + 3 * lp.row_count
    return True


@kernel
def _cite(e: Engine, p: Relaxation, j: int, spare: int) -> int:
    """Cite the bound that makes a column's term least, weakened by up to `spare`. Returns what is left of that."""
    term = p.terms[j]
    if p.kinds[j] == VALUE:
        return because_least(e, term, p.subjects[j], e.trail.top, spare)
    if p.kinds[j] == AUXILIARY_COLUMN or (not p.lows[j] if term > 0 else p.highs[j] == 1):
        return spare
    atom = p.subjects[j] if term > 0 else negate(p.subjects[j])
    if time_of(e, atom) == NONE:
        return spare
    if abs(term) <= spare:
        return spare - abs(term)
    because(e, atom)
    return spare


@outlined
def _store_reason(e: Engine, p: Relaxation, spare: int, with_objective: bool) -> int:
    """Store the bounds that keep the sum at `least - spare` or more. Small terms are the first to be left out."""
    start, count, small = open_reason(e), p.lp.column_count, spare // 16
    for wanted in range(2 if e.trail.level else 0):
        for j in range(count):
            if p.terms[j] and (abs(p.terms[j]) > small) == wanted:
                spare = _cite(e, p, j, spare)
    if with_objective:
        because_max(e, p.objective_variable, max_of(e, p.objective_variable))
    e.work += 4 * count
    return close_reason(e, start)


@kernel
def _prune(e: Engine, p: Relaxation, slack: int) -> bool:
    """Reduced-cost fixing: no term may rise by more than the slack.

    One reason serves all the prunings. It is stored first, since pruning one column may decide another.
    """
    count, spare = p.lp.column_count, NONE
    for j in range(count):
        term = abs(p.terms[j])
        if term * (p.highs[j] - p.lows[j]) > slack and p.kinds[j] != AUXILIARY_COLUMN:
            excess = term - slack - 1 if p.kinds[j] == ATOM else 0
            spare = excess if spare == NONE else min(spare, excess)
    if spare == NONE:
        return True
    payload, possible = _store_reason(e, p, spare, True), True
    for j in range(count):
        term, subject = p.terms[j], p.subjects[j]
        if possible and abs(term) * (p.highs[j] - p.lows[j]) > slack and p.kinds[j] != AUXILIARY_COLUMN:
            if p.kinds[j] == ATOM:
                possible = make_true(e, negate(subject) if term > 0 else subject, payload)
            elif term > 0:
                possible = set_max(e, subject, p.bases[j] + p.lows[j] + slack // term, payload)
            else:
                possible = set_min(e, subject, p.bases[j] + p.highs[j] - slack // -term, payload)
    return possible


@kernel
def _cut_in_tree(p: Relaxation, cutoff: float, work: int) -> None:
    start = p.lp.meter.work
    if p.solver.status == OPTIMAL and p.cut_work < TREE_CUT_FRACTION * start:
        if separate(p.rounds, p.rounds.cheap_count, TREE_SEPARATOR_WORK):
            solve(p.solver, cutoff, work, True)
        p.cut_work += p.lp.meter.work - start


@kernel
def _find_inequality(p: Relaxation, limit: int, is_root: bool) -> bool:
    """Solve the LP and derive the exact inequality. False if there is none to use.

    The perturbed objective may pass the limit before the exact bound does. The simplex then goes on with a higher
    cutoff.
    """
    work, cutoff = CALL_WORK + CALL_WORK_PER_ENTRY * p.lp.pool.starts[p.lp.pool.count], limit + CUTOFF_MARGIN
    for _ in range(MAX_CUTOFFS):
        solve(p.solver, cutoff, work, is_root)
        if not is_root:
            _cut_in_tree(p, cutoff, work)
        if not _add_up_rows(p):
            return False
        if p.solver.status != CUT_OFF or p.least > p.scale * limit:
            break
        cutoff = limit + 2 * (objective_of(p.solver.simplex) - p.least / p.scale) + CUTOFF_MARGIN
    return True


@filtering
def propagate(e: Engine, p: Relaxation) -> bool:
    limit = greatest_cost(e, p)
    _read_bounds(e, p)
    usable = _find_inequality(p, limit, not e.trail.level)
    charge(e, p)
    if not usable:
        return True
    slack = p.scale * limit - p.least
    if slack < 0:
        return fail(e, _store_reason(e, p, -slack - 1, p.scale > 0))
    if not p.scale:
        return True
    bound = -(-p.least // p.scale)
    if bound + p.constant <= min_of(e, p.objective_variable):
        return _prune(e, p, slack)
    payload = _store_reason(e, p, p.least - p.scale * (bound - 1) - 1, False)  # while the domains are as they were read
    return _prune(e, p, slack) and set_min(e, p.objective_variable, bound + p.constant, payload)
