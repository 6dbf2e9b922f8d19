"""Functional dependencies of a table: a few of its columns, the key, that decide all the others."""

from collections.abc import Iterator
from math import prod
from typing import NamedTuple

import numpy as np

from xcsp_parser.constraints import Table
from xcsp_solver.jit import Ints
from xcsp_solver.problem.tables import complement, expanded, within
from xcsp_solver.problem.value_set import ValueSet

MAX_GRID = 1 << 18
MOST_SPARSENESS = 4  # the tuples of a key, for each that has a row


class Function(NamedTuple):
    """Its arrays have a cell for each tuple of the key's domains, in lexicographic order."""

    key: tuple[int, ...]
    is_missing: np.ndarray
    results: dict[int, Ints]  # by column; where the tuple is missing, a middling value


def _keys(order: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    """The likeliest first: a model tends to declare a variable after those that define it."""
    yield from (order[:length] for length in range(1, len(order)))
    yield from (order[:place] + order[place + 1 :] for place in reversed(range(len(order) - 1)))
    yield from ((column,) for column in order[1:])


def _supports(table: Table, domains: tuple[ValueSet, ...]) -> Table | None:
    if table.supports:
        return expanded(within(table, domains), domains, MAX_GRID) if table.starred else within(table, domains)
    return complement(within(table, domains), domains) if prod(d.size for d in domains) <= MAX_GRID else None


def function_of(table: Table, order: tuple[int, ...], *domains: ValueSet) -> Function | None:
    """`order` lists the columns by the order in which their variables were declared."""
    if max(domain.size for domain in domains) > MAX_GRID and (table.starred or not table.supports):
        return None
    if (supports := _supports(table, domains)) is None:
        return None
    rows, order = supports.rows, tuple(column for column in order if domains[column].size > 1)
    for key in _keys(order):
        size = prod(domains[column].size for column in key)
        if not len(rows) <= size <= min(MOST_SPARSENESS * len(rows), MAX_GRID):
            continue
        if max(domains[column].span for column in key) > MAX_GRID:
            continue
        cells = np.zeros(len(rows), np.int64)
        for column in key:
            cells = cells * domains[column].size + np.searchsorted(domains[column].values, rows[:, column])
        if (counts := np.bincount(cells, minlength=size)).max() == 1:
            results = {c: np.full(size, np.sort(rows[:, c])[len(rows) // 2]) for c in order if c not in key}
            for column, values in results.items():
                values[cells] = rows[:, column]
            return Function(key, counts == 0, results)
    return None
