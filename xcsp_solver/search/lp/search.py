"""Clause learning on a network with a linear relaxation, which also guides the decisions."""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from xcsp_solver.engine.atoms import EQ, GE, atom_kind, atom_value, atom_variable, make_atom, negate
from xcsp_solver.engine.control import settle
from xcsp_solver.engine.domains import is_false, is_true, is_wide, max_of
from xcsp_solver.engine.network import Network
from xcsp_solver.engine.propagation import wake
from xcsp_solver.engine.state import NONE, Engine
from xcsp_solver.engine.vectors import sorted_set
from xcsp_solver.jit import Floats, Ints, Struct, entry, kernel
from xcsp_solver.search.base import Step
from xcsp_solver.search.learning.activity import NO_ATOM, Activity, activity_of
from xcsp_solver.search.learning.search import LearningSearch
from xcsp_solver.search.lp.bound import ATOM, LOOSE, VALUE, Relaxation
from xcsp_solver.search.lp.rows import relaxation_of
from xcsp_solver.search.lp.simplex import UNFINISHED
from xcsp_solver.search.networks import Networks
from xcsp_solver.search.restarts import ENDLESS, luby
from xcsp_solver.search.settings import Settings

# Which fractional column to branch on; with PHASES, none, and the relaxation only suggests values.
DIVE, PSEUDO_COSTS, ACTIVITY, PHASES = range(4)
ROTATION = (DIVE, PSEUDO_COSTS, ACTIVITY, PSEUDO_COSTS, PHASES)
INTEGRALITY = 1e-4
RUN_UNIT = 50
MAX_VARIABLES, MAX_CONSTRAINTS = 20_000, 50_000
ROOT_CALLS = 100  # a program that is still unsolved after so many is given up


class Guide(Struct):
    relaxation: Relaxation
    activity: Activity
    rule: int
    gains: Floats  # pseudo-costs (Bénichou et al. 1971): per column, down then up; last, over all
    trials: Floats
    branch: int  # the latest decision, as an index of those; or NONE
    level: int
    distance: float
    objective: float


@kernel
def _note_gain(e: Engine, g: Guide) -> None:
    p = g.relaxation
    reached = p.simplex.objective if e.trail.level > g.level else float(max_of(e, p.goal) - p.constant + 1)
    gain, overall = max(reached - g.objective, 0.0) / g.distance, 2 * p.simplex.lp.column_count
    for index in (g.branch, overall):
        g.trials[index] += 1.0
        g.gains[index] += (gain - g.gains[index]) / g.trials[index]


@kernel
def _expected_gain(g: Guide, index: int, distance: float) -> float:
    return 1e-6 + distance * g.gains[index if g.trials[index] else 2 * g.relaxation.simplex.lp.column_count]


@kernel
def _score(e: Engine, g: Guide, j: int, atom: int, fraction: float) -> float:
    if g.rule == DIVE:
        return fraction
    if g.rule == ACTIVITY:
        return (activity_of(e, g.activity, atom) + 1e-9 * g.activity.increment) * min(fraction, 1 - fraction)
    return _expected_gain(g, 2 * j, fraction) * _expected_gain(g, 2 * j + 1, 1 - fraction)


@kernel
def _set_phase(p: Relaxation, phases: Ints, j: int, value: float) -> None:
    if p.kinds[j] == VALUE:
        phases[p.subjects[j]] = round(value)
        return
    x, bound = atom_variable(p.subjects[j]), atom_value(p.subjects[j])
    if atom_kind(p.subjects[j]) == GE:
        phases[x] = max(phases[x], bound) if value > 0.5 else min(phases[x], bound - 1)
    elif value > 0.5:
        phases[x] = bound


@entry
def advise(e: Engine, g: Guide) -> int:
    """The next decision, or NO_ATOM."""
    p, lp = g.relaxation, g.relaxation.simplex.lp
    if g.branch != NONE:
        _note_gain(e, g)
    best, best_score, g.branch = NO_ATOM, -1.0, NONE
    e.work += 2 * lp.column_count
    for j in range(lp.column_count):
        if p.kinds[j] == LOOSE or p.lows[j] == p.highs[j]:
            continue
        value = min(max(lp.values[j], lp.lows[j]), lp.highs[j])
        _set_phase(p, g.activity.phases, j, value)
        fraction = value - math.floor(value)
        if g.rule == PHASES or not INTEGRALITY < fraction < 1 - INTEGRALITY:
            continue
        atom = p.subjects[j] if p.kinds[j] == ATOM else make_atom(p.subjects[j], GE, math.floor(value) + 1)
        if is_true(e, atom) or is_false(e, atom) or (atom_kind(atom) == EQ and is_wide(e, atom_variable(atom))):
            continue
        score = _score(e, g, j, atom, fraction)
        if score > best_score:
            up = g.rule == DIVE or fraction > 0.5 or atom_kind(atom) == EQ
            best, best_score = atom if up else negate(atom), score
            g.branch, g.distance = 2 * j + up, 1 - fraction if up else fraction
    g.level, g.objective = e.trail.level, p.simplex.objective
    return best


@entry
def _wake(e: Engine, propagator: int) -> None:
    wake(e, propagator)


class RelaxedSearch(LearningSearch):
    name = "lp"
    first_promise = 0.5

    def __init__(self, network: Network, settings: Settings, relaxation: Relaxation) -> None:
        super().__init__(network, settings)
        self.relaxation = relaxation
        gains, trials = np.zeros((2, 2 * self.relaxation.simplex.lp.column_count + 1))
        self.guide = Guide(relaxation=self.relaxation, activity=self.learner.activity, gains=gains, trials=trials)
        self.learner.adviser, self.learner.advice = advise.address, self.guide.address

    def describe(self) -> list[str]:
        lp = self.relaxation.simplex.lp
        return [f"{lp.column_count} columns, {lp.item_count - lp.column_count} rows"]

    def aim_at(self, values: Ints, has_value: np.ndarray) -> None:
        super().aim_at(values, has_value)
        self.learner.follows_target = False

    def steps(self) -> Iterator[Step]:
        e = self.engine
        slot = int(np.flatnonzero(e.queue.slots.column("data") == self.relaxation.address)[0])
        for _ in range(ROOT_CALLS):
            if self.exhausted or not settle(e):
                return
            if self.relaxation.status != UNFINISHED:
                self.own_bound = self.relaxation.simplex.objective + self.relaxation.constant
                yield from super().steps()
                return
            _wake(e, slot)
            if e.work > e.work_limit:
                yield Step.PAUSED
        self.has_given_up = True
        while True:
            yield Step.PAUSED

    def run_lengths(self) -> Iterator[tuple[int, int]]:
        for run in count():
            self.guide.rule, self.guide.branch = ROTATION[run % len(ROTATION)], NONE
            yield RUN_UNIT * (1 if self.guide.rule == DIVE else luby(1 + run // len(ROTATION))), ENDLESS


def relaxed_search(networks: Networks, settings: Settings) -> RelaxedSearch | None:
    problem = networks.problem
    declared = np.count_nonzero(problem.domains.sizes[: problem.declared_count] > 1)
    if declared > MAX_VARIABLES or len(sorted_set(problem.origins())) > MAX_CONSTRAINTS:
        return None
    relaxation = relaxation_of(networks.learning_problem)
    if relaxation is None:
        return None
    return RelaxedSearch(networks.build(True, lambda enc: enc.net.post(relaxation)), settings, relaxation)
