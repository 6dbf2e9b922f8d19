"""The violation of a table, for local search.

If some of its columns decide the others, it defines those. Otherwise a table with few enough tuples is looked up in a
grid of them all. A larger one is violated by the number of cells that differ in the nearest support, or by 1 if a
conflict matches.
"""

from functools import partial
from math import prod

import numpy as np

from xcsp_parser.constraints import STAR, Table
from xcsp_parser.terms import Call, Variable
from xcsp_solver.constraints.table.functions import MAX_GRID, Function, function_of
from xcsp_solver.constraints.table.relation import TableRelation
from xcsp_solver.engine.randomness import random_below
from xcsp_solver.engine.state import Engine
from xcsp_solver.jit import Ints, Ints32, Struct, kernel
from xcsp_solver.local.graph import MAX_CELLS, ONE, ZERO, NoInvariantGraph
from xcsp_solver.local.invariants import InvariantGraph
from xcsp_solver.local.quantities import Quantities
from xcsp_solver.local.violation import UNSEEN, Violation, jump_to, jumping, measuring, read_changes
from xcsp_solver.problem.forms import Form, combine, scaled
from xcsp_solver.problem.tables import allowed_cells, within
from xcsp_solver.problem.terms import substitute
from xcsp_solver.problem.value_set import ValueSet

GRID_CELLS = MAX_CELLS // 2  # for all the tables


class SortedColumns(Struct):
    """A table with each column sorted, to find the rows that have a value."""

    height: int
    width: int
    supports: bool
    cells: Ints  # row by row
    rows: Ints32  # column by column, in the order of their cells
    ordered: Ints  # those cells

    def __init__(self, table: Table) -> None:
        cells, (height, width) = table.rows, table.rows.shape
        super().__init__(height=height, width=width, supports=table.supports, cells=cells.ravel())
        self.rows, self.ordered = np.argsort(cells.T).astype(np.int32).ravel(), np.sort(cells.T).ravel()


class Mismatch(Violation):
    """Keeps, for each row, how many of its cells differ from the present values."""

    table: SortedColumns
    misses: Ints32  # per row
    counts: Ints32  # the rows with each number of misses

    def __init__(self, table: SortedColumns) -> None:
        misses = (np.asarray(table.cells) != STAR).reshape(-1, table.width).sum(axis=1)
        super().__init__(table=table, misses=misses, counts=np.bincount(misses, minlength=table.width + 1))


@kernel
def _count_value(g: InvariantGraph, m: Mismatch, column: int, value: int, change: int) -> None:
    t = m.table
    place, size, end = column * t.height, t.height, (column + 1) * t.height
    while size:
        half = size >> 1
        place, size = (place + half + 1, size - half - 1) if t.ordered[place + half] < value else (place, half)
    first = place
    while place < end and t.ordered[place] == value:
        row = t.rows[place]
        m.counts[m.misses[row]] -= 1
        m.misses[row] += change
        m.counts[m.misses[row]] += 1
        place += 1
    g.work += 10 + place - first


@measuring
def measure(g: InvariantGraph, m: Mismatch) -> int:
    for i in range(read_changes(g, m.scope)):
        column = m.scope.changed[i]
        if m.scope.olds[i] != UNSEEN:
            _count_value(g, m, column, m.scope.olds[i], 1)
        _count_value(g, m, column, m.scope.values[column], -1)
    if not m.table.supports:
        return int(m.counts[0] > 0)
    least = 0
    while not m.counts[least]:
        least += 1
    return least


@jumping
def jump(e: Engine, g: InvariantGraph, m: Mismatch) -> int:
    t, column = m.table, random_below(e, m.table.width)
    if not t.supports:
        return jump_to(g, m.scope, column, m.scope.values[column] + 2 * random_below(e, 2) - 1)
    row, least = random_below(e, t.height), measure(g, m)
    while m.misses[row] != least:
        row = row + 1 if row + 1 < t.height else 0
        g.work += row & 1
    while t.cells[row * t.width + column] == STAR or t.cells[row * t.width + column] == m.scope.values[column]:
        column = (column + 1) % t.width
    return jump_to(g, m.scope, column, t.cells[row * t.width + column])


def _forbidden_cells(q: Quantities, table: Table, *domains: ValueSet) -> np.ndarray | None:
    """None if the grid of all the tuples is too large."""
    size = prod(domain.size for domain in domains)
    if max(size, *(domain.span for domain in domains)) > MAX_GRID or not q.budgets.affords("grids", size, GRID_CELLS):
        return None
    return ~allowed_cells(within(table, domains), domains)


def _function(q: Quantities, table: Table, order: tuple[int, ...], *domains: ValueSet) -> Function | None:
    function = function_of(table, order, *domains)
    cells = len(function.is_missing) * (1 + len(function.results)) if function else 0
    return function if q.budgets.affords("grids", cells, GRID_CELLS) else None


def _rank(q: Quantities, x: int) -> Form:
    """The rank of x's value in its domain. A computed value may lie outside, which is a violation of its own."""
    value, domain = q.variable(x), q.problem.domains[x]
    low, high = q.graph.range_of(value)
    if domain.size == domain.span and domain.low <= low and high <= domain.high:
        return scaled(value, 1, -domain.low)
    ranks = np.searchsorted(domain.values, np.arange(domain.low, domain.high + 1))
    return q.graph.lookup(q.graph.clipped(value, domain.low, domain.high), ranks, domain.low)


def _cell(q: Quantities, scope: list[int], cells: np.ndarray) -> Form:
    index = ZERO
    for x in scope:
        index = combine(((q.problem.domains[x].size, index), (1, q.memo(_rank, q, x))))
    return q.graph.lookup(index, cells)


def _mismatch(q: Quantities, scope: list[int], table: Table) -> Form:
    if not len(table.cells):
        return ONE if table.supports else ZERO
    if not q.budgets.affords("rows", len(table.cells), 2 * MAX_CELLS):
        raise NoInvariantGraph
    return q.graph.measured_by(Mismatch(q.memo(SortedColumns, table)), q.variables(scope), len(scope))


def _write_table(q: Quantities, scope: list[int], table: Table) -> None:
    domains = [q.problem.domains[x] for x in scope]
    order = tuple(sorted(range(len(scope)), key=scope.__getitem__))
    if len(set(scope)) == len(scope) and (function := q.memo(_function, q, table, order, *domains)):
        key = [scope[column] for column in function.key]
        q.forbid(partial(_cell, q, key, function.is_missing))
        for column, values in function.results.items():
            q.define(scope[column], partial(_cell, q, key, values))
    elif (forbidden := q.memo(_forbidden_cells, q, table, *domains)) is not None:
        q.forbid(partial(_cell, q, scope, forbidden))
    else:
        q.forbid(partial(_mismatch, q, scope, table))


def write_violation(q: Quantities, relation: TableRelation, scope: list[int]) -> None:
    if relation.predicate is None:
        _write_table(q, scope, relation.table)
        return
    predicate = substitute(relation.predicate, lambda column: Variable(scope[column]))
    sides = predicate.operands if type(predicate) is Call and predicate.operator == "eq" else ()
    if len(sides) == 2 and (named := [side.number for side in sides if type(side) is Variable]):
        q.define(named[-1], partial(q.of, sides[sides[0] == Variable(named[-1])]))
    else:
        q.forbid(partial(q.violation, predicate))
