"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983), on violations whose weights adapt (Morris 1993).

The temperature has no natural unit, so it follows a falling target for the share of uphill moves that are accepted.
"""

import math

import numpy as np

from xcsp_solver.engine.randomness import random_below, random_fraction
from xcsp_solver.engine.state import NONE, Engine
from xcsp_solver.jit import Floats, Ints, Ints32, Struct, entry, kernel, outlined
from xcsp_solver.search.local.landscape import Landscape, evaluate_all, keep, undo, update
from xcsp_solver.search.local.moves import JUMP, MOVE_KINDS, input_below, propose

FIRST_ACCEPTANCE, LAST_ACCEPTANCE, TEMPERATURE_STEP = 0.1, 0.0005, 1.08
FIRST_EPOCHS, CYCLE_GROWTH, SHORTEST_EPOCH = 150, 1.4, 500
WEIGHT_RISE, WEIGHT_FALL, MOST_WEIGHT = 1.05, 0.995, 1000.0
LEAST_MOVE_SHARE, MOVE_MEMORY = 0.02, 0.9
MOVE_WORK, NO_COST = 12, 2**62


class Annealer(Struct):
    g: Landscape
    violations: Ints32  # the violated ones first
    violation_count: int
    violated: int
    places: Ints32  # per node
    units: Floats  # per node, the weight that makes its usual step 1
    best: Ints  # per input
    best_cost: int
    has_news: bool

    temperature: float
    epoch_length: int
    moves_left: int
    epoch: int
    epochs: float  # of this cycle
    uphill_tried: int
    uphill_taken: int
    move_gains: Floats
    move_costs: Floats
    move_shares: Floats
    moves: int

    def __init__(self, g: Landscape) -> None:
        violations = np.flatnonzero(g.nodes.column("is_violation"))
        super().__init__(g=g, violations=violations, violation_count=len(violations), best_cost=NO_COST)
        self.places, self.units = np.zeros(g.node_count, np.int32), np.ones(g.node_count)
        np.asarray(self.places)[violations] = np.arange(len(violations))
        self.best, self.temperature, self.epochs = np.zeros(g.input_count, np.int64), 1.0, FIRST_EPOCHS
        self.epoch_length = max(SHORTEST_EPOCH, 2 * g.input_count, len(violations) // 8)
        self.move_gains, self.move_costs, self.move_shares = np.full((3, MOVE_KINDS), 1 / MOVE_KINDS)


@kernel
def _file_violation(a: Annealer, index: int) -> None:
    place, is_violated = a.places[index], a.g.nodes[index].value > 0
    if is_violated != (place < a.violated):
        a.violated -= not is_violated
        other = a.violations[a.violated]
        a.violations[place], a.places[other] = other, place
        a.violations[a.violated], a.places[index] = index, a.violated
        a.violated += is_violated


@kernel
def _accept(a: Annealer) -> None:
    g = a.g
    for i in range(g.change_count):
        if g.nodes[g.changes[i].node].is_violation:
            _file_violation(a, g.changes[i].node)
    keep(g)
    cost = 0 if g.objective == NONE else g.nodes[g.objective].value
    if not a.violated and cost < a.best_cost:
        a.best_cost, a.has_news = cost, True
        g.work += g.input_count
        for index in range(g.input_count):
            a.best[index] = g.nodes[index].value


@kernel
def _reset_weights(a: Annealer) -> None:
    for i in range(a.violation_count):
        a.g.nodes[a.violations[i]].weight = a.units[a.violations[i]]
    if a.g.objective != NONE:
        a.g.nodes[a.g.objective].weight = a.units[a.g.objective]


@entry
def start(e: Engine, a: Annealer, steps: Floats, samples: Floats) -> None:
    """Walk to a random assignment, and measure the usual step of each node on the way."""
    g = a.g
    evaluate_all(g)
    for move in range(4 * g.input_count + SHORTEST_EPOCH):
        propose(e, g, JUMP, move % g.input_count)
        update(g)
        for i in range(g.change_count):
            step = abs(g.nodes[g.changes[i].node].value - g.changes[i].value)
            steps[g.changes[i].node] += step
            samples[g.changes[i].node] += step > 0
        keep(g)
    for index in range(g.node_count):
        a.units[index] = (samples[index] + 1) / (steps[index] + 1)
        if g.nodes[index].is_violation:
            _file_violation(a, index)
    _reset_weights(a)


@kernel
def _adapt_weights(a: Annealer) -> None:
    least = 1.0 if a.g.objective == NONE else 1 / MOST_WEIGHT
    for i in range(a.violation_count):
        node, unit = a.g.nodes[a.violations[i]], a.units[a.violations[i]]
        node.weight *= WEIGHT_RISE if i < a.violated else WEIGHT_FALL
        node.weight = min(max(node.weight, least * unit), MOST_WEIGHT * unit)
    a.g.work += a.violation_count


@kernel
def _adapt_moves(a: Annealer) -> None:
    rates = 1e-300
    for kind in range(MOVE_KINDS):
        rates += a.move_gains[kind] / a.move_costs[kind]
    for kind in range(MOVE_KINDS):
        share = a.move_gains[kind] / a.move_costs[kind] / rates
        a.move_shares[kind] = LEAST_MOVE_SHARE + (1 - MOVE_KINDS * LEAST_MOVE_SHARE) * share
        a.move_gains[kind] = MOVE_MEMORY * a.move_gains[kind] + 1e-3
        a.move_costs[kind] = MOVE_MEMORY * a.move_costs[kind] + 1.0


@outlined
def _end_epoch(a: Annealer) -> None:
    target = FIRST_ACCEPTANCE * (LAST_ACCEPTANCE / FIRST_ACCEPTANCE) ** (a.epoch / a.epochs)
    too_cold = a.uphill_taken + 0.3 < target * a.uphill_tried
    a.temperature = min(max(a.temperature * (TEMPERATURE_STEP if too_cold else 1 / TEMPERATURE_STEP), 1e-9), 1e9)
    a.epoch, a.moves_left, a.uphill_taken, a.uphill_tried = a.epoch + 1, a.epoch_length, 0, 0
    _adapt_weights(a)
    _adapt_moves(a)
    if a.epoch > a.epochs:
        a.epoch, a.epochs = 0, a.epochs * CYCLE_GROWTH
        _reset_weights(a)


@kernel
def _choose_kind(e: Engine, a: Annealer) -> int:
    draw, kind = random_fraction(e) - a.move_shares[0], 0
    while draw > 0 and kind < MOVE_KINDS - 1:
        kind += 1
        draw -= a.move_shares[kind]
    return kind


@kernel
def _choose_input(e: Engine, a: Annealer) -> int:
    """Half the time, one behind a violation."""
    index = NONE
    if a.violated and a.moves & 1:
        index = input_below(e, a.g, a.violations[random_below(e, a.violated)])
    return random_below(e, a.g.input_count) if index == NONE else index


@entry
def anneal(e: Engine, a: Annealer, work: int) -> None:
    g = a.g
    g.work, deadline = 0, e.work + work
    while e.work + g.work < deadline and not (a.has_news and g.objective == NONE):
        if not a.moves_left:
            _end_epoch(a)
        kind, before = _choose_kind(e, a), g.work
        propose(e, g, kind, _choose_input(e, a))
        update(g)
        a.moves, a.moves_left, g.work = a.moves + 1, a.moves_left - 1, g.work + MOVE_WORK
        a.move_costs[kind] += g.work - before
        uphill = g.rise > 1e-12
        a.uphill_tried += uphill
        if uphill and (g.rise > 30 * a.temperature or random_fraction(e) >= math.exp(-g.rise / a.temperature)):
            undo(g)
        else:
            a.uphill_taken += uphill
            a.move_gains[kind] += 1.0 if abs(g.rise) > 1e-12 else 0.1 * (g.change_count > 0)
            _accept(a)
    e.work += g.work
