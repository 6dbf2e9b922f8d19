"""The moves of local search, within the domains at the root."""

from xcsp_solver.engine.domains import contains, max_of, min_of, next_value, nth_value, previous_value, size_of
from xcsp_solver.engine.randomness import random_below
from xcsp_solver.engine.state import NONE, Engine
from xcsp_solver.jit import kernel
from xcsp_solver.search.local.landscape import Landscape, assign

JUMP, STEP, SWAP_ANY, SWAP_RELATED, SWAP_CLOSE, REVERSAL = range(6)
MOVE_KINDS = 6
LONGEST_REVERSAL, CLOSE_DRAWS = 100, 12


@kernel
def input_below(e: Engine, g: Landscape, index: int) -> int:
    """A random one of those that a node depends on, or NONE if the walk meets a constant."""
    while index >= g.input_count:
        node = g.nodes[index]
        if not node.operand_count:
            return NONE
        index = g.operands[node.first_operand + random_below(e, node.operand_count)].node
    return index


@kernel
def _related(e: Engine, g: Landscape, origin: int) -> int:
    index = origin
    for _ in range(1 + random_below(e, 2)):
        node = g.nodes[index]
        if node.use_count:
            index = g.uses[node.first_use + random_below(e, node.use_count)].node
    other = input_below(e, g, index)
    return origin if other == NONE else other


@kernel
def _close(e: Engine, g: Landscape, index: int) -> int:
    """Of a few inputs, the one of nearest value."""
    best, least = index, 2**62
    for _ in range(CLOSE_DRAWS):
        other = random_below(e, g.input_count)
        gap = abs(g.nodes[other].value - g.nodes[index].value)
        if 0 < gap < least:
            best, least = other, gap
    g.work += 2 * CLOSE_DRAWS
    return best


@kernel
def _swap(e: Engine, g: Landscape, first: int, second: int) -> None:
    one, other = g.nodes[first].value, g.nodes[second].value
    if one != other and contains(e, g.variables[first], other) and contains(e, g.variables[second], one):
        assign(g, first, other)
        assign(g, second, one)


@kernel
def _neighbour_value(e: Engine, x: int, value: int) -> int:
    stride = size_of(e, x) >> 2 + random_below(e, 16)
    if value <= min_of(e, x) or (value < max_of(e, x) and random_below(e, 2)):
        return min(next_value(e, x, value + stride), max_of(e, x))
    return max(previous_value(e, x, value - stride), min_of(e, x))


@kernel
def propose(e: Engine, g: Landscape, kind: int, index: int) -> None:
    """Change an input, and perhaps others; or none, if the move is impossible."""
    x = g.variables[index]
    if kind == JUMP:
        value = nth_value(e, x, random_below(e, size_of(e, x)))
        if value != g.nodes[index].value:
            assign(g, index, value)
    elif kind == STEP:
        assign(g, index, _neighbour_value(e, x, g.nodes[index].value))
    elif kind == REVERSAL:
        span = min(g.input_count, LONGEST_REVERSAL)
        other = min(max(index + random_below(e, 2 * span) - span, 0), g.input_count - 1)
        for i in range((abs(other - index) + 1) // 2):
            _swap(e, g, min(index, other) + i, max(index, other) - i)
    elif kind == SWAP_ANY:
        _swap(e, g, index, random_below(e, g.input_count))
    else:
        _swap(e, g, index, _close(e, g, index) if kind == SWAP_CLOSE else _related(e, g, index))
