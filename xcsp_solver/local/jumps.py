"""Jumps: finding an input, and a value for it, that move a node of the invariant graph towards a target.

On a violated linear row this is the jump value of Luteberget and Sartor (2023): a variable goes just far enough to
satisfy the row. Ours works on any node. It descends at random, and at each node turns the target into one for an
operand. Each step returns that operand, or NONE, and leaves its target in `g.jump_value`.
"""

from xcsp_solver.engine.domains import contains, max_of, min_of, next_value, previous_value, random_value
from xcsp_solver.engine.randomness import random_below
from xcsp_solver.engine.state import Engine
from xcsp_solver.jit import call, kernel, outlined
from xcsp_solver.local import invariants as kinds
from xcsp_solver.local.invariants import InvariantGraph, Link, Node, operand_at
from xcsp_solver.problem.atoms import BEYOND
from xcsp_solver.problem.vectors import NONE

SAMPLES = 6  # of the arguments of a table
LONGEST_SCAN = 256  # for a value that is free


@kernel
def _ask(g: InvariantGraph, index: int, value: int) -> int:
    g.jump_value = min(max(value, g.lows[index]), g.highs[index])
    return index


@kernel
def _ask_term(g: InvariantGraph, link: Link, change: int) -> int:
    """Ask that factor * operand changes by this much, or by a little more."""
    step = (abs(change) - 1) // abs(link.factor) + 1
    return _ask(g, link.node, g.nodes[link.node].value + (step if (change > 0) == (link.factor > 0) else -step))


@kernel
def _link_at(g: InvariantGraph, node: Node, turn: int) -> Link:
    """An operand of the node. The turn may pass their number once, so that a scan can start anywhere."""
    g.work += 1
    return g.operands[node.first_operand + (turn if turn < node.operand_count else turn - node.operand_count)]


@kernel
def _can_change(g: InvariantGraph, link: Link, change: int) -> bool:
    operand, rises = g.nodes[link.node], (change > 0) == (link.factor > 0)
    is_constant = link.node >= g.input_count and not operand.operand_count
    return not is_constant and operand.value != (g.highs[link.node] if rises else g.lows[link.node])


@kernel
def _any_value(e: Engine, g: InvariantGraph, index: int) -> int:
    if index < g.input_count:
        return random_value(e, g.variables[index])
    return g.lows[index] + random_below(e, g.highs[index] - g.lows[index] + 1)


@kernel
def _target_total(e: Engine, g: InvariantGraph, node: Node) -> int:
    if node.kind == kinds.MAGNITUDE:
        return g.jump_value if node.total > 0 or (not node.total and random_below(e, 2)) else -g.jump_value
    if node.kind == kinds.IS_ZERO:
        return 0 if g.jump_value else 2 * random_below(e, 2) - 1
    return g.jump_value


@kernel
def _through_sum(e: Engine, g: InvariantGraph, node: Node) -> int:
    change, first = _target_total(e, g, node) - node.total, random_below(e, node.operand_count)
    if abs(change) > 1 and node.operand_count > 1 and not random_below(e, 4):  # the others may do the rest
        change = (1 + random_below(e, abs(change))) * (1 if change > 0 else -1)
    for turn in range(first, first + node.operand_count):
        if _can_change(g, _link_at(g, node, turn), change):
            return _ask_term(g, _link_at(g, node, turn), change)
    return NONE


@kernel
def _through_lookup(e: Engine, g: InvariantGraph, node: Node) -> int:
    link = _link_at(g, node, random_below(e, node.operand_count))
    old, best, least = g.nodes[link.node].value, g.nodes[link.node].value, BEYOND
    for _ in range(SAMPLES):
        value = _any_value(e, g, link.node)
        gap = abs(g.cells[node.cell + node.total + link.factor * (value - old)] - g.jump_value)
        g.work += 4
        if value != old and gap < least:
            best, least = value, gap
            if not gap:
                break
    return _ask(g, link.node, best)


@kernel
def _through_minimum(e: Engine, g: InvariantGraph, node: Node) -> int:
    first = random_below(e, node.operand_count)
    for turn in range(first, first + node.operand_count):
        link = _link_at(g, node, turn)
        term = link.factor * g.nodes[link.node].value
        if (g.jump_value < node.value or term == node.value) and _can_change(g, link, g.jump_value - term):
            return _ask_term(g, link, g.jump_value - term)
    return NONE


@kernel
def _through_selection(e: Engine, g: InvariantGraph, node: Node) -> int:
    chosen = _link_at(g, node, node.total)
    if random_below(e, 2) and _can_change(g, chosen, g.jump_value - node.value):
        return _ask(g, chosen.node, g.jump_value)
    best, least = node.total, BEYOND
    g.work += 4 * SAMPLES
    for _ in range(SAMPLES):
        position = 1 + random_below(e, node.operand_count - 1)
        gap = abs(operand_at(g, node, position) - g.jump_value)
        if position != node.total and gap < least:
            best, least = position, gap
    return _ask(g, _link_at(g, node, 0).node, best - 1)


@kernel
def _through_product(e: Engine, g: InvariantGraph, node: Node) -> int:
    side = random_below(e, 2)
    if not operand_at(g, node, 1 - side):
        side = 1 - side
    index, other = _link_at(g, node, side).node, operand_at(g, node, 1 - side)
    return _ask(g, index, g.jump_value // other if other else _any_value(e, g, index))


@kernel
def _through_quotient(e: Engine, g: InvariantGraph, node: Node) -> int:
    dividend, divisor = _link_at(g, node, 0).node, _link_at(g, node, 1).node
    if g.jump_value and random_below(e, 2) and g.nodes[divisor].operand_count + (divisor < g.input_count):
        return _ask(g, divisor, g.nodes[dividend].value // g.jump_value)
    product = float(g.jump_value) * g.nodes[divisor].value
    return _ask(g, dividend, int(min(max(product, -float(BEYOND)), float(BEYOND))))


@kernel
def _free_value(e: Engine, g: InvariantGraph, node: Node, index: int) -> int:
    value = _any_value(e, g, index)
    for _ in range(min(g.highs[index] - g.lows[index], LONGEST_SCAN)):
        if g.cells[node.cell + value] <= 0:
            break
        value = value + 1 if value < g.highs[index] else g.lows[index]
        g.work += 1
    return value


@kernel
def _through_duplicates(e: Engine, g: InvariantGraph, node: Node) -> int:
    first = random_below(e, node.operand_count)
    if g.jump_value > node.value:
        rarest, least = NONE, BEYOND
        for turn in range(first, first + min(SAMPLES, node.operand_count)):
            index = _link_at(g, node, turn).node
            if g.cells[node.cell + g.nodes[index].value] < least:
                rarest, least = index, g.cells[node.cell + g.nodes[index].value]
        return _ask(g, rarest, operand_at(g, node, random_below(e, node.operand_count)))
    for turn in range(first, first + node.operand_count):
        link = _link_at(g, node, turn)
        if g.cells[node.cell + g.nodes[link.node].value] > 1 and (_can_change(g, link, 1) or _can_change(g, link, -1)):
            return _ask(g, link.node, _free_value(e, g, node, link.node))
    return NONE


@kernel
def _lightest_value(e: Engine, g: InvariantGraph, tally: Node, index: int) -> int:
    """Of a few values of an item, the one with the least load."""
    best, least = g.nodes[index].value, BEYOND
    for _ in range(1 + random_below(e, SAMPLES)):
        value = _any_value(e, g, index)
        load = g.cells[tally.cell + value]
        weight = 0 if load == NONE else g.nodes[load].value
        g.work += 4
        if value != g.nodes[index].value and weight < least:
            best, least = value, weight
    return best


@kernel
def _through_load(e: Engine, g: InvariantGraph, node: Node) -> int:
    tally, falls = g.nodes[_link_at(g, node, 0).node], g.jump_value < node.value
    first = random_below(e, tally.operand_count)
    for turn in range(first, first + tally.operand_count):
        link = _link_at(g, tally, turn)
        if (g.nodes[link.node].value == node.cell) == falls and (_can_change(g, link, 1) or _can_change(g, link, -1)):
            return _ask(g, link.node, _lightest_value(e, g, tally, link.node) if falls else node.cell)
    return NONE


@kernel
def _through_violation(e: Engine, g: InvariantGraph, node: Node) -> int:
    record = g.measures[node.cell]
    index = call(record.jump, e, g, record.violation) if call(record.measure, g, record.violation) else NONE
    return NONE if index == NONE else _ask(g, index, g.jump_value)


@kernel
def _step_down(e: Engine, g: InvariantGraph, node: Node) -> int:
    if node.kind < kinds.LOOKUP:
        return _through_sum(e, g, node)
    if node.kind == kinds.LOOKUP:
        return _through_lookup(e, g, node)
    if node.kind == kinds.EQUALS:
        subject = _link_at(g, node, 0).node
        return _ask(g, subject, node.cell if g.jump_value else _any_value(e, g, subject))
    if node.kind == kinds.MINIMUM:
        return _through_minimum(e, g, node)
    if node.kind == kinds.SELECTION:
        return _through_selection(e, g, node)
    if node.kind == kinds.DUPLICATES:
        return _through_duplicates(e, g, node)
    if node.kind == kinds.LOAD:
        return _through_load(e, g, node)
    if node.kind == kinds.MEASURED:
        return _through_violation(e, g, node)
    return _through_product(e, g, node) if node.kind == kinds.PRODUCT else _through_quotient(e, g, node)


@kernel
def _into_domain(e: Engine, x: int, old: int, value: int) -> int:
    if not contains(e, x, value):
        value = next_value(e, x, value) if value > old else previous_value(e, x, value)
    return min(max(value, min_of(e, x)), max_of(e, x))


@outlined
def find_jump(e: Engine, g: InvariantGraph, index: int, value: int) -> int:
    """An input whose change to `g.jump_value` should move node `index` towards `value`, or NONE.

    The jump value is in the input's domain, and differs from its present value.
    """
    _ask(g, index, value)
    while index >= g.input_count:
        node = g.nodes[index]
        if not node.operand_count:
            return NONE
        if g.jump_value == node.value:
            g.jump_value = _any_value(e, g, index)
        g.work += 8
        index = _step_down(e, g, node)
    if index == NONE:
        return NONE
    old = g.nodes[index].value
    value = _any_value(e, g, index) if g.jump_value == old else g.jump_value
    g.jump_value = _into_domain(e, g.variables[index], old, value)
    return NONE if g.jump_value == old else index
