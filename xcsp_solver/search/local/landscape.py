"""A problem as a graph of functions, from its free variables to violations (Michel and Van Hentenryck 2000).

A change is evaluated level by level, through the nodes that it reaches, and can then be kept or undone.
"""

from xcsp_solver.jit import Int8, Int32, Ints, Ints32, Records, Struct, inlined, kernel, outlined

# The first kinds are functions of the weighted sum of their operands.
INPUT, SUM, POSITIVE_PART, MAGNITUDE, SIGN, IS_ZERO, IS_POSITIVE, LOOKUP = range(8)
PRODUCT, QUOTIENT, MINIMUM, SELECTION, DUPLICATES = range(8, 13)


class Node(Struct):
    value: int
    total: int  # the weighted sum of the operands, plus a constant; for DUPLICATES, their number
    weight: float  # of the value in the cost
    cell: int  # LOOKUP reads `cells[cell + total]`, and DUPLICATES counts v in `cells[cell + v]`
    first_operand: Int32
    operand_count: Int32
    first_use: Int32
    use_count: Int32
    level: Int32
    kind: Int8
    is_violation: bool
    is_touched: bool


class Link(Struct):
    node: Int32
    factor: int


class Change(Struct):
    node: int
    value: int
    total: int


class Landscape(Struct):
    """The inputs are the first nodes, and every node comes after its operands."""

    nodes: Records[Node]
    node_count: int
    input_count: int
    variables: Ints32  # of the network, per input
    operands: Records[Link]
    uses: Records[Link]
    cells: Ints
    objective: int  # a node, or NONE; less is better

    level_count: int
    level_starts: Ints32
    level_ends: Ints32
    waiting: Ints32
    changes: Records[Change]
    change_count: int
    recounts: Ints  # pairs of cells: one that was lowered, and one that was raised
    recount_top: int
    rise: float  # of the cost, since the last `keep` or `undo`
    work: int


@kernel
def _operand(g: Landscape, node: Node, position: int) -> int:
    link = g.operands[node.first_operand + position]
    return link.factor * g.nodes[link.node].value


@outlined
def _function_of_operands(g: Landscape, node: Node) -> int:
    first = _operand(g, node, 0)
    if node.kind == PRODUCT:
        return first * _operand(g, node, 1)
    if node.kind == SELECTION:
        return _operand(g, node, 1 + min(max(first, 0), node.operand_count - 2))
    if node.kind == QUOTIENT:
        divisor = _operand(g, node, 1)
        return abs(first) // abs(divisor) * (1 if (first < 0) == (divisor < 0) else -1) if divisor else 0
    for position in range(1, node.operand_count):
        first = min(first, _operand(g, node, position))
    g.work += node.operand_count // 2
    return first


@inlined
def _evaluate(g: Landscape, node: Node) -> int:
    kind, total = node.kind, node.total
    if kind <= SUM or kind == DUPLICATES:
        return total
    if kind == POSITIVE_PART:
        return max(total, 0)
    if kind == MAGNITUDE:
        return abs(total)
    if kind == IS_ZERO:
        return int(total == 0)
    if kind == LOOKUP:
        return g.cells[node.cell + total]
    if kind < LOOKUP:
        return int(total > 0) - int(kind == SIGN and total < 0)
    return _function_of_operands(g, node)


@inlined
def _touch(g: Landscape, index: int) -> Node:
    node = g.nodes[index]
    if not node.is_touched:
        change = g.changes[g.change_count]
        change.node, change.value, change.total = index, node.value, node.total
        g.waiting[g.level_ends[node.level]] = index
        g.level_ends[node.level] += 1
        g.change_count, node.is_touched = g.change_count + 1, True
    return node


@kernel
def _recount(g: Landscape, node: Node, old: int, new: int) -> None:
    g.cells[node.cell + old] -= 1
    node.total += int(g.cells[node.cell + new] > 0) - int(g.cells[node.cell + old] > 0)
    g.cells[node.cell + new] += 1
    g.recounts[g.recount_top], g.recounts[g.recount_top + 1] = node.cell + old, node.cell + new
    g.recount_top += 2


@kernel
def assign(g: Landscape, index: int, value: int) -> None:
    """Change an input. Call `update` after the last one."""
    _touch(g, index).total = value


@outlined
def update(g: Landscape) -> None:
    for level in range(g.level_count):
        for place in range(g.level_starts[level], g.level_ends[level]):
            node = g.nodes[g.waiting[place]]
            old, new = node.value, _evaluate(g, node)
            if new == old:
                continue
            node.value = new
            g.rise += node.weight * (new - old)
            g.work += node.use_count
            for position in range(node.first_use, node.first_use + node.use_count):
                use = g.uses[position]
                user = _touch(g, use.node)
                if user.kind == DUPLICATES:
                    _recount(g, user, old, new)
                else:
                    user.total += use.factor * (new - old)
        g.level_ends[level] = g.level_starts[level]
    g.work += 3 * g.change_count + g.level_count


@kernel
def keep(g: Landscape) -> None:
    for i in range(g.change_count):
        g.nodes[g.changes[i].node].is_touched = False
    g.change_count, g.recount_top, g.rise = 0, 0, 0.0


@kernel
def undo(g: Landscape) -> None:
    for i in range(g.change_count):
        node = g.nodes[g.changes[i].node]
        node.value, node.total, node.is_touched = g.changes[i].value, g.changes[i].total, False
    for i in range(0, g.recount_top, 2):
        g.cells[g.recounts[i]] += 1
        g.cells[g.recounts[i + 1]] -= 1
    g.change_count, g.recount_top, g.rise = 0, 0, 0.0


@kernel
def evaluate_all(g: Landscape) -> None:
    """Once, when the totals hold only their constants."""
    for index in range(g.node_count):
        node = g.nodes[index]
        for position in range(node.operand_count):
            value = _operand(g, node, position)
            if node.kind == DUPLICATES:
                node.total += g.cells[node.cell + value] > 0
                g.cells[node.cell + value] += 1
            else:
                node.total += value
        node.value = _evaluate(g, node)
