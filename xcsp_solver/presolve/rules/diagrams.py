"""A long table whose rows share most of their beginnings and endings becomes a diagram (Cheng and Yap 2010)."""

import numpy as np

from xcsp_parser.constraints import STAR, Table
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.jit import Ints
from xcsp_solver.presolve.rule import FIRST, rule
from xcsp_solver.presolve.tables import rewrite_tables
from xcsp_solver.presolve.workspace import Workspace
from xcsp_solver.problem.blocks import Scopes
from xcsp_solver.problem.problem import Group
from xcsp_solver.problem.relations import Paths

MIN_ROWS, CELL_BUDGET = 4096, 500_000_000
ROWS_PER_ARC = 32  # at least: a table filters 64 rows at a time
MAX_STARRED_VALUES = 256
CHUNK = 1 << 16  # rows


@rule(FIRST, repeats=False)
def diagrams(work: Workspace) -> int:
    return rewrite_tables(work, CELL_BUDGET, _suits, _rewrite)


def _suits(table: Table) -> bool:
    return table.supports and table.rows.shape[1] > 2 and len(table.rows) >= MIN_ROWS


def _shared_lengths(rows: Ints) -> np.ndarray:
    """Of the beginning that each row has in common with the one before."""
    lengths = np.zeros(len(rows), np.min_scalar_type(rows.shape[1]))
    for first in range(1, len(rows), CHUNK):
        chunk = rows[first - 1 : first + CHUNK]
        lengths[first : first + CHUNK] = (chunk[1:] != chunk[:-1]).argmax(axis=1)
    return lengths


def _rewrite(table: Table, group: Group, domains: list[ValueSet]) -> list[Group] | None:
    """The rows make a tree, in the order that they have. Its equal subtrees are merged, from the leaves up."""
    rows, room, layers = table.rows, len(table.rows) / ROWS_PER_ARC, list[Ints]()
    shared = _shared_lengths(rows)
    shared[0], targets, places = 0, np.zeros(len(rows), np.int64), np.arange(len(rows))
    for level in reversed(range(rows.shape[1])):
        starts = np.flatnonzero(shared < level) if level else np.zeros(1, np.int64)
        labels = rows[places, level] if len(places) < len(rows) else np.ascontiguousarray(rows[:, level])
        nodes = Scopes(sizes=np.diff(starts, append=len(places)), origins=starts, variables=labels)
        leaders = nodes.first_equal(labels, targets) if layers else nodes.first_equal(labels)
        distinct = np.flatnonzero(leaders == np.arange(len(nodes)))
        arcs = nodes.entries_of(distinct)
        layer = np.column_stack(
            [np.repeat(np.arange(len(distinct)), nodes.sizes[distinct]), labels[arcs], targets[arcs]]
        )
        if (starred := layer[:, 1] == STAR).any():
            if domains[level].size > MAX_STARRED_VALUES:
                return None
            copies = np.repeat(layer[starred], domains[level].size, axis=0)
            copies[:, 1] = np.tile(domains[level].values, starred.sum())
            layer = np.concatenate([layer[~starred], copies])
        if (room := room - len(layer)) < 0:
            return None
        layers.append(layer)
        targets, places, shared = np.searchsorted(distinct, leaders), places[starts], shared[starts]
    return [group._replace(relation=Paths(tuple(Table(layer, True, False) for layer in layers[::-1])))]
