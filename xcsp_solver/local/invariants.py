"""The invariant graph of constraint-based local search (Michel and Van Hentenryck 2000), and its evaluation.

The inputs are the variables that are searched. Every other node is a function of earlier ones, and some are violations,
which are 0 exactly when a constraint holds. A change is evaluated level by level, through the nodes that it reaches,
and can then be kept or undone. Our nodes are records of a few fixed kinds, and not objects, so that one loop runs them.
"""

from xcsp_solver.jit import Int8, Int32, Ints, Ints32, Records, Struct, call, inlined, kernel, outlined
from xcsp_solver.problem.atoms import BEYOND
from xcsp_solver.problem.vectors import NONE

# The first kinds are functions of the weighted sum of their operands.
INPUT, SUM, POSITIVE_PART, MAGNITUDE, SIGN, IS_ZERO, IS_POSITIVE, LOOKUP = range(8)
# EQUALS compares its operand with a constant. MEASURED is computed by a `Violation`. SELECTION is the operand that its
# first one names. DUPLICATES counts the operands that repeat a value. A TALLY has no value of its own: it adds the
# factor of each operand to the LOAD that stands for that operand's value, and is the one operand of those loads.
EQUALS, PRODUCT, QUOTIENT, MEASURED, MINIMUM, SELECTION, DUPLICATES, TALLY, LOAD = range(8, 17)

UNKNOWN = -BEYOND  # as the total of a minimum whose least operand has risen


class Node(Struct):
    value: int
    total: int  # the weighted sum of the operands, plus a constant; for SELECTION, the position of the chosen one
    weight: float  # of the value in the cost
    # LOOKUP reads `cells[cell + total]`. In `cells[cell + v]`, DUPLICATES counts v, and TALLY has its LOAD or NONE.
    cell: int  # EQUALS and LOAD stand for this value
    first_operand: Int32
    operand_count: Int32
    first_use: Int32
    use_count: Int32
    level: Int32
    tests: Int32  # `cells[tests + v - low]` is the EQUALS node for v, which is not among the uses; or NONE
    kind: Int8
    is_violation: bool
    is_touched: bool


class Link(Struct):
    node: Int32
    factor: int  # in a use by a SELECTION, the operand's position


class Change(Struct):
    node: int
    value: int
    total: int


class ViolationRecord(Struct):
    """The addresses of a `Violation` and of its two entries. A MEASURED node has this record's number as `cell`."""

    violation: int
    measure: int
    jump: int


class InvariantGraph(Struct):
    """The inputs are the first nodes, and every node comes after its operands."""

    nodes: Records[Node]
    node_count: int
    input_count: int
    variables: Ints32  # of the network, per input
    lows: Ints  # no node leaves its range
    highs: Ints
    operands: Records[Link]
    uses: Records[Link]
    cells: Ints
    measures: Records[ViolationRecord]
    objective: int  # a node, or NONE; less is better

    level_count: int
    level_starts: Ints32
    level_ends: Ints32
    waiting: Ints32  # the touched nodes of each level, from its start to its end
    changes: Records[Change]  # since the last `keep` or `undo`
    change_count: int
    change_room: int  # up to this count, another update is sure to fit
    recounts: Ints  # pairs of cells: one that was lowered, and one that was raised
    recount_top: int
    recount_room: int
    rise: float  # of the cost, over these changes
    jump_value: int  # the value that a jump asks of the node that it returns
    work: int


@kernel
def operand_at(g: InvariantGraph, node: Node, position: int) -> int:
    link = g.operands[node.first_operand + position]
    return link.factor * g.nodes[link.node].value


@outlined
def _function_of_operands(g: InvariantGraph, node: Node) -> int:
    if node.kind == MEASURED:
        return call(g.measures[node.cell].measure, g, g.measures[node.cell].violation)
    first = operand_at(g, node, 0)
    if node.kind == PRODUCT:
        return first * operand_at(g, node, 1)
    if node.kind == SELECTION:
        node.total = 1 + min(max(first, 0), node.operand_count - 2)
        return operand_at(g, node, node.total)
    if node.kind == QUOTIENT:
        divisor = operand_at(g, node, 1)
        return abs(first) // abs(divisor) * (1 if (first < 0) == (divisor < 0) else -1) if divisor else 0
    for position in range(1, node.operand_count):
        first = min(first, operand_at(g, node, position))
    node.total = first
    g.work += node.operand_count // 2
    return first


@inlined
def _function_of_total(g: InvariantGraph, node: Node) -> int:
    kind, total = node.kind, node.total
    if kind <= SUM:
        return total
    if kind == POSITIVE_PART:
        return max(total, 0)
    if kind == MAGNITUDE:
        return abs(total)
    if kind == IS_ZERO:
        return int(total == 0)
    if kind == LOOKUP:
        return g.cells[node.cell + total]
    return int(total > 0) - int(kind == SIGN and total < 0)


@inlined
def _evaluate(g: InvariantGraph, node: Node) -> int:
    if node.kind <= LOOKUP:
        return _function_of_total(g, node)
    if node.kind == EQUALS or node.kind >= DUPLICATES or (node.kind == MINIMUM and node.total != UNKNOWN):
        return node.total
    return _function_of_operands(g, node)


@inlined
def _touch(g: InvariantGraph, index: int) -> Node:
    """Queue a node for `update`, and note its state for `undo`."""
    node = g.nodes[index]
    if not node.is_touched:
        change = g.changes[g.change_count]
        change.node, change.value, change.total = index, node.value, node.total
        g.waiting[g.level_ends[node.level]] = index
        g.level_ends[node.level] += 1
        g.change_count, node.is_touched = g.change_count + 1, True
    return node


@kernel
def _recount(g: InvariantGraph, node: Node, old: int, new: int) -> None:
    g.cells[node.cell + old] -= 1
    node.total += int(g.cells[node.cell + new] > 0) - int(g.cells[node.cell + old] > 0)
    g.cells[node.cell + new] += 1
    g.recounts[g.recount_top], g.recounts[g.recount_top + 1] = node.cell + old, node.cell + new
    g.recount_top += 2


@outlined
def _move_load(g: InvariantGraph, tally: Node, weight: int, old: int, new: int) -> None:
    if g.cells[tally.cell + old] != NONE:
        _touch(g, g.cells[tally.cell + old]).total -= weight
    if g.cells[tally.cell + new] != NONE:
        _touch(g, g.cells[tally.cell + new]).total += weight


@inlined
def _tell_use(g: InvariantGraph, use: Link, old: int, new: int) -> None:
    """Tell a node that one of its operands has changed."""
    user = g.nodes[use.node]
    if user.kind < MINIMUM:
        _touch(g, use.node).total += use.factor * (new - old)
    elif user.kind == DUPLICATES:
        _recount(g, _touch(g, use.node), old, new)
    elif user.kind == TALLY:
        _move_load(g, user, use.factor, old, new)
    elif user.kind == SELECTION:
        if use.factor == user.total or not use.factor:
            _touch(g, use.node)
    elif use.factor * new < user.total:
        _touch(g, use.node).total = use.factor * new
    elif use.factor * old == user.total:
        _touch(g, use.node).total = UNKNOWN


@inlined
def _tell_test(g: InvariantGraph, cell: int, truth: int) -> None:
    if g.cells[cell] != NONE:
        _touch(g, g.cells[cell]).total = truth


@kernel
def assign(g: InvariantGraph, index: int, value: int) -> None:
    """Change an input. Call `update` after the last one."""
    _touch(g, index).total = value


@outlined
def update(g: InvariantGraph) -> None:
    """Evaluate the nodes that the assigned inputs reach, and add the change of the cost to `g.rise`."""
    for level in range(g.level_count):
        for place in range(g.level_starts[level], g.level_ends[level]):
            index = g.waiting[place]
            node = g.nodes[index]
            old, new = node.value, _evaluate(g, node)
            node.value, node.is_touched = new, False
            g.work += 3
            if new == old:
                continue
            g.rise += node.weight * (new - old)
            g.work += node.use_count
            for position in range(node.first_use, node.first_use + node.use_count):
                _tell_use(g, g.uses[position], old, new)
            if node.tests != NONE:
                _tell_test(g, node.tests + old - g.lows[index], 0)
                _tell_test(g, node.tests + new - g.lows[index], 1)
        g.level_ends[level] = g.level_starts[level]
    g.work += g.level_count // 2


@kernel
def has_room(g: InvariantGraph) -> bool:
    """Whether one more update is sure to fit before the next `keep` or `undo`."""
    return g.change_count <= g.change_room and g.recount_top <= g.recount_room


@kernel
def keep(g: InvariantGraph) -> None:
    g.change_count, g.recount_top, g.rise = 0, 0, 0.0


@kernel
def undo_since(g: InvariantGraph, change_count: int, recount_top: int, rise: float) -> None:
    """Undo the changes since the graph's fields of these names had these values."""
    for i in range(g.change_count - 1, change_count - 1, -1):
        node = g.nodes[g.changes[i].node]
        node.value, node.total = g.changes[i].value, g.changes[i].total
    for i in range(recount_top, g.recount_top, 2):
        g.cells[g.recounts[i]] += 1
        g.cells[g.recounts[i + 1]] -= 1
    g.change_count, g.recount_top, g.rise = change_count, recount_top, rise


@kernel
def undo(g: InvariantGraph) -> None:
    undo_since(g, 0, 0, 0.0)


@kernel
def evaluate_all(g: InvariantGraph) -> None:
    """Evaluate every node from scratch. Call it only once, while the totals hold only their constants."""
    for index in range(g.node_count):
        node = g.nodes[index]
        for position in range(node.operand_count):
            value = operand_at(g, node, position)
            if node.kind == DUPLICATES:
                node.total += g.cells[node.cell + value] > 0
                g.cells[node.cell + value] += 1
            elif node.kind == TALLY:
                link = g.operands[node.first_operand + position]
                load = g.cells[node.cell + g.nodes[link.node].value]
                if load != NONE:
                    g.nodes[load].total += link.factor
            elif node.kind == EQUALS:
                node.total = int(value == node.cell)
            else:
                node.total = UNKNOWN if node.kind == MINIMUM else node.total + value
        node.value = _evaluate(g, node)
