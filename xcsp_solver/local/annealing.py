"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983), on violations whose weights adapt (Morris 1993).

The temperature has no natural unit, so it follows a falling target for the fraction of uphill moves that are accepted.
The target falls over a cycle of epochs. After each epoch, the temperature and the weights are adjusted.
"""

import math

from xcsp_solver.engine.domains import random_value
from xcsp_solver.engine.randomness import random_below, random_fraction
from xcsp_solver.engine.state import Engine
from xcsp_solver.jit import Struct, entry, kernel, outlined
from xcsp_solver.local.invariants import undo
from xcsp_solver.local.jumps import find_jump
from xcsp_solver.local.mix import Mix, adapt, draw
from xcsp_solver.local.walker import Walker, accept, follow_up, near_value, rise_of, try_move
from xcsp_solver.problem.atoms import BEYOND
from xcsp_solver.problem.vectors import NONE

FIRST_ACCEPTANCE, LAST_ACCEPTANCE, TEMPERATURE_STEP = 0.1, 0.0005, 1.08
FIRST_EPOCHS, CYCLE_GROWTH, SHORTEST_EPOCH = 150, 1.4, 500
FIRST_EPOCH_WORK = 400_000
HOT_FRACTION = 0.3  # of a cycle; after it, the objective's weight falls in each epoch that meets no solution
OBJECTIVE_RISE, OBJECTIVE_FALL = 1.04, 0.925
WEIGHT_RISE, WEIGHT_FALL, MOST_WEIGHT = 1.05, 0.995, 1000.0
ANY_VALUE, NEAR_VALUE, FROM_VIOLATION, FROM_OBJECTIVE = range(4)  # where a move starts
EPSILON = 1e-12


class Annealer(Struct):
    w: Walker
    temperature: float
    epoch_length: int
    epoch_work: float  # it also ends after this much
    moves_left: int
    work_left: float
    epoch: int
    epochs: float  # of this cycle
    uphill_tried: int
    uphill_taken: int
    met_solution: bool  # in this epoch
    sources: Mix
    operators: Mix
    chains: Mix  # whether an ejection chain follows

    def __init__(self, w: Walker, operators: int) -> None:
        super().__init__(w=w, temperature=1.0, epochs=FIRST_EPOCHS, epoch_work=FIRST_EPOCH_WORK)
        self.sources, self.operators, self.chains = Mix(4), Mix(operators), Mix(2)
        self.epoch_length = max(SHORTEST_EPOCH, 2 * w.g.input_count, w.violation_count // 8)

    def lengthen(self) -> None:
        self.epochs, self.epoch_work = self.epochs * CYCLE_GROWTH, self.epoch_work * CYCLE_GROWTH


@kernel
def _adapt_weights(w: Walker) -> None:
    least = 1.0 if w.g.objective == NONE else 1 / MOST_WEIGHT
    for i in range(w.violation_count):
        node, unit = w.g.nodes[w.violations[i]], w.units[w.violations[i]]
        node.weight *= WEIGHT_RISE if i < w.violated else WEIGHT_FALL
        node.weight = min(max(node.weight, least * unit), MOST_WEIGHT * unit)
    w.g.work += w.violation_count


@outlined
def _end_epoch(a: Annealer) -> None:
    target = FIRST_ACCEPTANCE * (LAST_ACCEPTANCE / FIRST_ACCEPTANCE) ** (a.epoch / a.epochs)
    too_cold = a.uphill_taken + 0.3 < target * a.uphill_tried
    a.temperature = min(max(a.temperature * (TEMPERATURE_STEP if too_cold else 1 / TEMPERATURE_STEP), 1e-9), 1e9)
    a.epoch, a.moves_left, a.uphill_taken, a.uphill_tried = a.epoch + 1, a.epoch_length, 0, 0
    a.work_left = a.epoch_work
    _adapt_weights(a.w)
    if a.epoch > HOT_FRACTION * a.epochs:
        weight = a.w.objective_weight * (OBJECTIVE_RISE if a.met_solution else OBJECTIVE_FALL)
        a.w.objective_weight = min(weight, MOST_WEIGHT)
    a.met_solution = False
    adapt(a.sources)
    adapt(a.operators)
    adapt(a.chains)


@kernel
def _first_jump(e: Engine, w: Walker, kind: int) -> int:
    """The input from which a move starts, with its value in `g.jump_value`."""
    g = w.g
    if kind == FROM_VIOLATION and w.violated:
        return find_jump(e, g, w.violations[random_below(e, w.violated)], 0)
    if kind == FROM_OBJECTIVE and g.objective != NONE:
        return find_jump(e, g, g.objective, -BEYOND if w.moves & 1 else w.objective - 1)
    index = random_below(e, g.input_count)
    x = g.variables[index]
    g.jump_value = near_value(e, x, g.nodes[index].value) if kind == NEAR_VALUE else random_value(e, x)
    return index


@kernel
def _credit(mix: Mix, gain: float, work: int) -> None:
    mix.gains[mix.drawn] += gain
    mix.costs[mix.drawn] += work


@kernel
def _step(e: Engine, a: Annealer) -> float:
    """Try one move. Return the gain with which the choices that led to it are credited."""
    w = a.w
    index, is_chained = _first_jump(e, w, draw(e, a.sources)), draw(e, a.chains)
    if not try_move(e, w, draw(e, a.operators), index, w.g.jump_value):
        return 0.0
    allowed_rise = EPSILON - a.temperature * math.log(1 - random_fraction(e))
    if is_chained:
        follow_up(e, w, allowed_rise)
    rise = rise_of(w)
    a.uphill_tried += rise > EPSILON
    if rise > allowed_rise:
        undo(w.g)
        return 0.0
    a.uphill_taken += rise > EPSILON
    accept(w)
    a.met_solution = a.met_solution or not w.violated
    return 1.0 if abs(rise) > EPSILON else 0.1


@entry
def anneal(e: Engine, a: Annealer, work: int) -> bool:
    """Anneal for about this much work. True once a cycle of cooling is over."""
    w, g = a.w, a.w.g
    w.limit, deadline = -BEYOND, e.work + g.work + work
    while e.work + g.work < deadline and not (w.has_improved and g.objective == NONE):
        if not a.moves_left or a.work_left < 0:
            _end_epoch(a)
            if a.epoch > a.epochs:
                a.epoch = 0
                return True
        before, a.moves_left = g.work, a.moves_left - 1
        gain = _step(e, a)
        a.work_left -= g.work - before
        _credit(a.sources, gain, g.work - before)
        _credit(a.operators, gain, g.work - before)
        _credit(a.chains, gain, g.work - before)
    return False
