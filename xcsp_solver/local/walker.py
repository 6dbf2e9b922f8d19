"""What the strategies of local search share: the current point, its violations, the best point, and compound moves."""

import numpy as np

from xcsp_solver.engine.domains import max_of, min_of, next_value, previous_value, random_value, size_of
from xcsp_solver.engine.randomness import random_below, random_fraction
from xcsp_solver.engine.state import Engine
from xcsp_solver.jit import Floats, Ints, Ints32, Struct, entry, kernel, outlined
from xcsp_solver.local.invariants import InvariantGraph, assign, evaluate_all, has_room, keep, undo_since, update
from xcsp_solver.local.jumps import find_jump
from xcsp_solver.local.lines import Lines, Tours
from xcsp_solver.local.moves import TWO_OPT, Move, carry_out, clear, plan_move, plan_tour_move
from xcsp_solver.problem.atoms import BEYOND
from xcsp_solver.problem.vectors import NONE

MOVE_WORK = 80
SAMPLED_MOVES, SAMPLING_WORK = 500, 30_000_000
LONGEST_CHAIN, CHAIN_WIDTH = 12, 4


class Walker(Struct):
    """The state of the walk. Its cost is the weighted violations, plus the weighted excess of the objective over
    `limit`.
    """

    g: InvariantGraph
    lines: Lines
    tours: Tours
    move: Move
    violations: Ints32  # their nodes, the violated ones first
    violation_count: int
    violated: int  # how many are
    places: Ints32  # per node, its position in `violations`
    units: Floats  # per node, the weight that makes its usual step 1
    objective: int  # at the last accepted point
    objective_weight: float
    limit: int
    moved_at: Ints  # per input, the last move that changed it
    moves: int

    best: Ints  # per input, at the point with the fewest violations and then the least objective
    best_violated: int
    best_cost: int
    has_improved: bool  # `best` is a solution that has not been reported
    recent_cost: int  # the least objective of a solution, since this field was last reset

    def __init__(self, g: InvariantGraph, lines: Lines, tours: Tours) -> None:
        violations = np.flatnonzero(g.nodes.column("is_violation"))
        super().__init__(g=g, lines=lines, tours=tours, violations=violations, violation_count=len(violations))
        self.move, self.places, self.units = Move(), np.zeros(g.node_count, np.int32), np.ones(g.node_count)
        np.asarray(self.places)[violations] = np.arange(len(violations))
        self.best, self.moved_at = np.zeros((2, g.input_count), np.int64)
        self.best_violated = self.best_cost = BEYOND


@kernel
def _file_violation(w: Walker, index: int) -> None:
    place, is_violated = w.places[index], w.g.nodes[index].value > 0
    if is_violated != (place < w.violated):
        w.violated -= not is_violated
        other = w.violations[w.violated]
        w.violations[place], w.places[other] = other, place
        w.violations[w.violated], w.places[index] = index, w.violated
        w.violated += is_violated


@kernel
def _objective(g: InvariantGraph) -> int:
    return 0 if g.objective == NONE else g.nodes[g.objective].value


@kernel
def rise_of(w: Walker) -> float:
    """By how much the move under way raises the cost."""
    return w.g.rise + w.objective_weight * (max(_objective(w.g), w.limit) - max(w.objective, w.limit))


@outlined
def accept(w: Walker) -> None:
    """Keep the move under way, and note whether it reaches a best point."""
    g = w.g
    for i in range(g.change_count):
        if g.nodes[g.changes[i].node].is_violation:
            _file_violation(w, g.changes[i].node)
    keep(g)
    w.objective = _objective(g)
    w.recent_cost = w.recent_cost if w.violated else min(w.recent_cost, w.objective)
    if w.violated < w.best_violated or (not w.violated and w.objective < w.best_cost):
        w.best_violated, w.best_cost, w.has_improved = w.violated, w.objective, not w.violated
        g.work += g.input_count // 2
        for index in range(g.input_count):
            w.best[index] = g.nodes[index].value


@entry
def reset_weights(w: Walker) -> None:
    for i in range(w.violation_count):
        w.g.nodes[w.violations[i]].weight = w.units[w.violations[i]]
    w.objective_weight = 0.0 if w.g.objective == NONE else w.units[w.g.objective]
    w.g.work += w.violation_count


@entry
def go_to(w: Walker, values: Ints) -> None:
    for index in range(w.g.input_count):
        assign(w.g, index, values[index])
    update(w.g)
    accept(w)


@kernel
def near_value(e: Engine, x: int, value: int) -> int:
    """A random value of x's domain near this one, at a distance of any order of magnitude."""
    stride = size_of(e, x) >> 2 + random_below(e, 16)
    if value <= min_of(e, x) or (value < max_of(e, x) and random_below(e, 2)):
        return min(next_value(e, x, value + stride), max_of(e, x))
    return max(previous_value(e, x, value - stride), min_of(e, x))


@entry
def start(e: Engine, w: Walker, steps: Floats, samples: Floats) -> None:
    """Walk to a random assignment, and measure the usual step of each node on the way."""
    g = w.g
    evaluate_all(g)
    for turn in range(4 * g.input_count + SAMPLED_MOVES):
        if g.work > SAMPLING_WORK:
            break
        assign(g, turn % g.input_count, random_value(e, g.variables[turn % g.input_count]))
        update(g)
        for i in range(g.change_count):
            step = abs(g.nodes[g.changes[i].node].value - g.changes[i].value)
            steps[g.changes[i].node] += step
            samples[g.changes[i].node] += step > 0
        keep(g)
    for index in range(g.node_count):
        w.units[index] = (samples[index] + 1) / (steps[index] + 1)
        if g.nodes[index].is_violation:
            _file_violation(w, index)
    accept(w)


@kernel
def try_move(e: Engine, w: Walker, operator: int, index: int, value: int) -> bool:
    """Make the move of an operator. False if there is none; otherwise it must then be accepted or undone."""
    clear(w.move)
    w.moves, w.g.work = w.moves + 1, w.g.work + MOVE_WORK
    if index == NONE:
        return False
    if operator < TWO_OPT:
        plan_move(e, w.g, w.lines, w.move, operator, index, value)
    else:
        plan_tour_move(e, w.g, w.tours, w.move, operator, index, value)
    return carry_out(w.g, w.move)


@kernel
def _worsened(e: Engine, g: InvariantGraph) -> int:
    """A violation that the move has raised: the heavier, the likelier."""
    chosen, total = NONE, 0.0
    g.work += g.change_count // 2
    for i in range(g.change_count):
        node = g.nodes[g.changes[i].node]
        if node.is_violation and node.value > g.changes[i].value:
            rise = node.weight * (node.value - g.changes[i].value)
            total += rise
            chosen = g.changes[i].node if random_fraction(e) * total <= rise else chosen
    return chosen


@kernel
def _repair(e: Engine, w: Walker, violation: int) -> bool:
    """Extend the move by the best of a few jumps against a violation, on inputs that it has not changed yet."""
    g, best, best_value, least = w.g, NONE, 0, 0.0
    change_count, recount_top, rise = g.change_count, g.recount_top, g.rise
    for _ in range(CHAIN_WIDTH):
        index = find_jump(e, g, violation, 0)
        value = g.jump_value
        if index != NONE and w.moved_at[index] != w.moves and (index != best or value != best_value):
            assign(g, index, value)
            update(g)
            if best == NONE or rise_of(w) < least:
                best, best_value, least = index, value, rise_of(w)
            undo_since(g, change_count, recount_top, rise)
    if best != NONE:
        w.moved_at[best] = w.moves
        assign(g, best, best_value)
        update(g)
    return best != NONE


@outlined
def follow_up(e: Engine, w: Walker, allowed_rise: float) -> None:
    """An ejection chain (Glover 1996): repair what the move has broken, and then what that breaks."""
    for i in range(w.move.count):
        w.moved_at[w.move.inputs[i]] = w.moves
    for _ in range(1 + random_below(e, LONGEST_CHAIN)):
        violation = _worsened(e, w.g) if rise_of(w) > allowed_rise and has_room(w.g) else NONE
        if violation == NONE or not _repair(e, w, violation):
            return
