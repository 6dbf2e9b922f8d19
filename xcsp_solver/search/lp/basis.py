"""A linear program and its basis.

Columns and rows are both items, each with two finite bounds; a row's value is its sum. Only the part of the basis
that matters is inverted: the basic columns against the rows that sit at a bound. So a slack row costs little.
"""

import numpy as np

from xcsp_solver.jit import Bytes, Floats, Ints, Ints32, Struct, kernel, outlined, tail

TINY = 1e-11
MAX_SIZE = 1500  # of the inverse, at 8 bytes a cell


class Program(Struct):
    """Minimise costs · columns. The columns are the first items."""

    column_count: int
    item_count: int
    starts: Ints  # per item, into the two arrays below
    crossings: Ints32  # the rows of a column, or the columns of a row
    entries: Floats
    costs: Floats
    lows: Floats
    highs: Floats
    values: Floats
    reduced_costs: Floats  # a row's is its dual value
    basic: Bytes
    at_high: Bytes

    size: int
    capacity: int
    inverse: Floats  # [slot of a basic column, slot of a tight row]
    basic_columns: Ints32
    tight_rows: Ints32
    slots: Ints32  # per item

    by_row: Floats  # from `express`: the rate of one basic item in each tight row
    rates: Floats  # its rate in every item that is not basic
    moves: Floats  # from `find_direction`: the rate of each basic column in one other item
    direction: Floats  # the same for every item
    work: int

    def __init__(self, costs: Floats, rows: Ints, columns: Ints, entries: Floats, lows: Floats, highs: Floats) -> None:
        """The matrix comes as triples, with rows counted as items."""
        n, items = len(costs), len(lows)
        super().__init__(column_count=n, item_count=items, costs=costs, lows=lows, highs=highs)
        owners = np.append(columns, rows)
        order = np.argsort(owners, kind="stable")
        self.starts = np.searchsorted(owners[order], np.arange(items + 1))
        self.crossings, self.entries = np.append(rows, columns)[order].astype(np.int32), np.tile(entries, 2)[order]
        self.values, self.reduced_costs, self.rates, self.direction = np.zeros((4, items))
        self.reduced_costs[:n] = costs
        self.basic, self.at_high = (np.arange(items) >= n).astype(np.int8), np.zeros(items, np.int8)
        self.capacity = min(n, items - n, MAX_SIZE)
        self.inverse, self.slots = np.zeros(self.capacity**2), np.zeros(items, np.int32)
        self.basic_columns, self.tight_rows = np.zeros((2, self.capacity), np.int32)
        self.by_row, self.moves = np.zeros((2, self.capacity))


@kernel
def add_scaled(target: Floats, source: Floats, factor: float, count: int) -> None:
    for i in range(count):
        target[i] += factor * source[i]


@kernel
def clear(target: Floats, count: int) -> None:
    for i in range(count):
        target[i] = 0.0


@kernel
def spread(lp: Program, item: int, factor: float, target: Floats) -> None:
    """Add a multiple of an item's entries to the items that it crosses."""
    crossings, entries = lp.crossings, lp.entries
    for i in range(lp.starts[item], lp.starts[item + 1]):
        target[crossings[i]] += factor * entries[i]
    lp.work += 2 + (lp.starts[item + 1] - lp.starts[item]) // 2


@kernel
def inverse_row(lp: Program, slot: int) -> Floats:
    return tail(lp.inverse, slot * lp.capacity)


@outlined
def express(lp: Program, item: int) -> None:
    """Write a basic item in terms of the others. The rates of basic items mean nothing."""
    clear(lp.by_row, lp.size)
    clear(lp.rates, lp.column_count)
    if item < lp.column_count:
        add_scaled(lp.by_row, inverse_row(lp, lp.slots[item]), 1.0, lp.size)
    else:
        for i in range(lp.starts[item], lp.starts[item + 1]):
            column = lp.crossings[i]
            lp.rates[column] = lp.entries[i]
            if lp.basic[column]:
                add_scaled(lp.by_row, inverse_row(lp, lp.slots[column]), lp.entries[i], lp.size)
                lp.work += lp.size // 8
    for slot in range(lp.size):
        if abs(lp.by_row[slot]) > TINY:
            spread(lp, lp.tight_rows[slot], -lp.by_row[slot], lp.rates)
        else:
            lp.by_row[slot] = 0.0
        lp.rates[lp.tight_rows[slot]] = lp.by_row[slot]


@kernel
def add_inverse_column(lp: Program, row: int, factor: float) -> None:
    moves, cells, stride = lp.moves, tail(lp.inverse, lp.slots[row]), lp.capacity
    for slot in range(lp.size):
        moves[slot] += factor * cells[slot * stride]
    lp.work += lp.size // 2


@kernel
def apply_moves(lp: Program, target: Floats) -> None:
    for slot in range(lp.size):
        if abs(lp.moves[slot]) > TINY:
            target[lp.basic_columns[slot]] += lp.moves[slot]
            spread(lp, lp.basic_columns[slot], lp.moves[slot], target)
        else:
            lp.moves[slot] = 0.0


@outlined
def find_direction(lp: Program, item: int) -> None:
    """How everything moves when an item that is not basic rises by 1."""
    clear(lp.moves, lp.size)
    clear(lp.direction, lp.item_count)
    if item < lp.column_count:
        lp.direction[item] = 1.0
        spread(lp, item, 1.0, lp.direction)
        for i in range(lp.starts[item], lp.starts[item + 1]):
            if not lp.basic[lp.crossings[i]]:
                add_inverse_column(lp, lp.crossings[i], -lp.entries[i])
    else:
        add_inverse_column(lp, item, 1.0)
    apply_moves(lp, lp.direction)


@kernel
def _shrink(lp: Program, column_slot: int, row_slot: int) -> None:
    lp.size -= 1
    last = lp.size
    target, source = inverse_row(lp, column_slot), inverse_row(lp, last)
    for slot in range(last + 1):
        target[slot] = source[slot]
    for slot in range(last):
        inverse_row(lp, slot)[row_slot] = inverse_row(lp, slot)[last]
    lp.basic_columns[column_slot], lp.tight_rows[row_slot] = lp.basic_columns[last], lp.tight_rows[last]
    lp.slots[lp.basic_columns[column_slot]], lp.slots[lp.tight_rows[row_slot]] = column_slot, row_slot


@outlined
def exchange(lp: Program, leaving: int, entering: int) -> None:
    """After `express(leaving)` and `find_direction(entering)`."""
    size, pivot = lp.size, lp.direction[leaving]
    row_leaves, column_enters = leaving >= lp.column_count, entering < lp.column_count
    row_slot = size if column_enters else lp.slots[entering]
    column_slot = size if row_leaves else lp.slots[leaving]
    for slot in range(size):
        if lp.moves[slot]:
            add_scaled(inverse_row(lp, slot), lp.by_row, -lp.moves[slot] / pivot, size)
            lp.work += size // 8
        if row_leaves:
            inverse_row(lp, slot)[row_slot] = lp.moves[slot] / pivot
    if column_enters:
        clear(inverse_row(lp, column_slot), size)
        add_scaled(inverse_row(lp, column_slot), lp.by_row, -1 / pivot, size)
        lp.basic_columns[column_slot], lp.slots[entering] = entering, column_slot
    if row_leaves:
        lp.tight_rows[row_slot], lp.slots[leaving] = leaving, row_slot
    if row_leaves and column_enters:
        inverse_row(lp, size)[size] = 1 / pivot
        lp.size += 1
    elif not row_leaves and not column_enters:
        _shrink(lp, column_slot, row_slot)
    lp.basic[leaving], lp.basic[entering] = 0, 1
    lp.work += 3 * size
