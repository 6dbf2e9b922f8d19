"""The relaxation as a propagator, made safe as by Neumaier and Shcherbina (2004).

Any multiples of the rows add up to a valid inequality. The simplex proposes them, and they are rounded to integers.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from xcsp_solver.engine.atoms import atom_variable, negate
from xcsp_solver.engine.domains import is_false, is_true, max_of, min_of
from xcsp_solver.engine.explaining import time_of
from xcsp_solver.engine.propagator import SLOWEST, Propagator, filtering
from xcsp_solver.engine.pruning import fail, make_true, set_max, set_min
from xcsp_solver.engine.reasons import because, because_max, close_reason, open_reason
from xcsp_solver.engine.state import NONE, ON_ANY, ON_MAX, Engine
from xcsp_solver.engine.vectors import sorted_set
from xcsp_solver.jit import Bytes, Floats, Ints, kernel, outlined
from xcsp_solver.propagators.linear.terms import because_least
from xcsp_solver.search.lp.basis import Program
from xcsp_solver.search.lp.simplex import INFEASIBLE, Simplex, optimise

# What a column stands for. A loose one keeps its first bounds, whatever the search does.
VALUE, ATOM, LOOSE = range(3)
MAX_MAGNITUDE = 2**44  # of a row, which leaves its multiplier some precision
MAX_TOTAL, MAX_SCALE = 2.0**60, 2.0**40
CALL_WORK = 3_000_000
PERTURBATION = 1e-5  # of the objective, for each column; equal costs make the dual simplex stall


class Column(NamedTuple):
    kind: int
    subject: int  # a variable or an atom
    low: int
    high: int


class Row(NamedTuple):
    weights: dict[int, int]
    low: int
    high: int


class Relaxation(Propagator):
    """Raises the goal to the optimum of the program, and prunes by reduced costs. It is redundant."""

    priority = SLOWEST

    simplex: Simplex
    status: int
    goal: int  # = costs · columns + constant
    constant: int
    kinds: Bytes
    subjects: Ints
    # The program in integers, by item; the simplex has each row divided by its norm.
    costs: Ints
    weights: Ints
    lows: Ints
    highs: Ints
    norms: Floats
    magnitudes: Floats
    cost_magnitude: float
    # The inequality: scale * goal ≥ least, where `least` takes each term at its lower end.
    terms: Ints
    scale: int
    least: int

    def __init__(self, columns: Sequence[Column], rows: Sequence[Row], costs: Ints, constant: int, goal: int) -> None:
        n = len(columns)
        super().__init__(goal=goal, constant=constant, costs=costs, terms=np.zeros(n))
        self.kinds, self.subjects = np.array([column[:2] for column in columns], np.int64).T
        lows, highs = np.array([item[-2:] for item in (*columns, *rows)], np.int64).T
        owners = np.repeat(np.arange(n, n + len(rows)), [len(row.weights) for row in rows])
        places = np.array([column for row in rows for column in row.weights], np.int64)
        entries = np.array([weight for row in rows for weight in row.weights.values()], np.int64)
        reaches = np.maximum(np.maximum(-lows, highs), 1).astype(float)
        norms = np.maximum(np.sqrt(np.bincount(owners, entries.astype(float) ** 2, len(lows))), 1)
        self.magnitudes = reaches + np.bincount(owners, np.abs(entries) * reaches[places], len(lows))
        self.cost_magnitude = float(np.abs(costs) @ reaches[:n]) + abs(constant) + MAX_MAGNITUDE / MAX_SCALE
        noise = PERTURBATION * np.random.default_rng(0).uniform(0.5, 1, n) / np.maximum(highs - lows, 1)[:n]
        perturbed = costs + np.where(costs < 0, -noise, noise)
        lp = Program(perturbed, owners, places, entries / norms[owners], lows / norms, highs / norms)
        self.weights = np.tile(entries, 2)[np.argsort(np.append(places, owners), kind="stable")]
        self.simplex, self.lows, self.highs, self.norms = Simplex(lp), lows, highs, norms

    def subscriptions(self) -> list[tuple[Any, Any]]:
        subjects: Any = np.asarray(self.subjects)
        variables = np.where(self.kinds == ATOM, atom_variable(subjects), subjects)
        return [(sorted_set(variables[self.kinds != LOOSE]), ON_ANY), (self.goal, ON_MAX)]


@kernel
def _read_bounds(e: Engine, p: Relaxation) -> None:
    lp = p.simplex.lp
    for j in range(lp.column_count):
        if p.kinds[j] == ATOM:
            p.lows[j], p.highs[j] = int(is_true(e, p.subjects[j])), 1 - int(is_false(e, p.subjects[j]))
        elif p.kinds[j] == VALUE:
            p.lows[j], p.highs[j] = min_of(e, p.subjects[j]), max_of(e, p.subjects[j])
        lp.lows[j], lp.highs[j] = float(p.lows[j]), float(p.highs[j])


@kernel
def _multiplier(p: Relaxation, slot: int) -> tuple[int, float]:
    """A row and its multiplier. After the tight rows comes the one that cannot be satisfied, if it is a row."""
    s, lp = p.simplex, p.simplex.lp
    if slot == lp.size:
        return s.leaving, s.sense / p.norms[s.leaving]
    row = lp.tight_rows[slot]
    return row, (-s.sense * lp.by_row[slot] if p.status == INFEASIBLE else lp.reduced_costs[row]) / p.norms[row]


@outlined
def _add_up_rows(p: Relaxation) -> bool:
    """False if the multipliers are too large for 64 bits."""
    lp, total = p.simplex.lp, p.cost_magnitude
    count = lp.size + (p.status == INFEASIBLE and p.simplex.leaving >= lp.column_count)
    for slot in range(count):
        row, multiplier = _multiplier(p, slot)
        total += 2 * abs(multiplier) * p.magnitudes[row]
    if not total < MAX_TOTAL:
        return False
    scale = int(min(MAX_TOTAL / total, MAX_SCALE))
    p.scale = 0 if p.status == INFEASIBLE else scale
    p.least = p.scale * p.constant
    for j in range(lp.column_count):
        p.terms[j] = p.scale * p.costs[j]
    for slot in range(count):
        row, multiplier = _multiplier(p, slot)
        times = round(multiplier * scale)
        if times:
            p.least += times * (p.lows[row] if times > 0 else p.highs[row])
            for i in range(lp.starts[row], lp.starts[row + 1]):
                p.terms[lp.crossings[i]] -= times * p.weights[i]
            lp.work += (lp.starts[row + 1] - lp.starts[row]) // 2
    for j in range(lp.column_count):
        p.least += p.terms[j] * (p.lows[j] if p.terms[j] > 0 else p.highs[j])
    return True


@kernel
def _cite(e: Engine, p: Relaxation, j: int, spare: int) -> int:
    """As `because_least`, for a column."""
    term = p.terms[j]
    if p.kinds[j] == VALUE:
        return because_least(e, term, p.subjects[j], e.trail.top, spare)
    if p.kinds[j] == LOOSE or (not p.lows[j] if term > 0 else p.highs[j] == 1):
        return spare
    atom = p.subjects[j] if term > 0 else negate(p.subjects[j])
    if time_of(e, atom) == NONE:
        return spare
    if abs(term) <= spare:
        return spare - abs(term)
    because(e, atom)
    return spare


@outlined
def _store_reason(e: Engine, p: Relaxation, spare: int, with_goal: bool) -> int:
    """The bounds that make `least` what it is, less `spare`. The small terms get the first chance to be left out."""
    start, count, small = open_reason(e), p.simplex.lp.column_count, spare // 16
    for wanted in range(2 if e.trail.level else 0):
        for j in range(count):
            if p.terms[j] and (abs(p.terms[j]) > small) == wanted:
                spare = _cite(e, p, j, spare)
    if with_goal:
        because_max(e, p.goal, max_of(e, p.goal))
    e.work += 4 * count
    return close_reason(e, start)


@kernel
def _prune(e: Engine, p: Relaxation, slack: int) -> bool:
    """One reason serves them all. It is stored first, since pruning one column may decide another."""
    count, spare = p.simplex.lp.column_count, NONE
    for j in range(count):
        term = abs(p.terms[j])
        if term * (p.highs[j] - p.lows[j]) > slack and p.kinds[j] != LOOSE:
            excess = term - slack - 1 if p.kinds[j] == ATOM else 0
            spare = excess if spare == NONE else min(spare, excess)
    if spare == NONE:
        return True
    hint, possible = _store_reason(e, p, spare, True), True
    for j in range(count):
        term, subject = p.terms[j], p.subjects[j]
        if possible and abs(term) * (p.highs[j] - p.lows[j]) > slack and p.kinds[j] != LOOSE:
            if p.kinds[j] == ATOM:
                possible = make_true(e, negate(subject) if term > 0 else subject, hint)
            elif term > 0:
                possible = set_max(e, subject, p.lows[j] + slack // term, hint)
            else:
                possible = set_min(e, subject, p.highs[j] - slack // -term, hint)
    return possible


@filtering
def propagate(e: Engine, p: Relaxation) -> bool:
    lp, limit = p.simplex.lp, max_of(e, p.goal)
    lp.work = 3 * lp.column_count
    _read_bounds(e, p)
    p.status = optimise(p.simplex, limit - p.constant + 0.1, CALL_WORK)
    usable = _add_up_rows(p)
    e.work += lp.work
    if not usable:
        return True
    limit = min(max(limit, -int(p.cost_magnitude)), int(p.cost_magnitude))  # the sum cannot pass these, nor overflow
    slack = p.scale * limit - p.least
    if slack < 0:
        return fail(e, _store_reason(e, p, -slack - 1, p.scale > 0))
    if not p.scale:
        return True
    bound = -(-p.least // p.scale)
    if bound <= min_of(e, p.goal):
        return _prune(e, p, slack)
    hint = _store_reason(e, p, p.least - p.scale * (bound - 1) - 1, False)  # while the domains are as they were read
    return _prune(e, p, slack) and set_min(e, p.goal, bound, hint)
