"""Rows that differ in one column only, and run through its whole domain, become one row with a star."""

import numpy as np

from xcsp_parser.constraints import STAR, Table
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.engine.vectors import distinct_rows, first_equal_rows, scrambled
from xcsp_solver.presolve.rule import MEDIUM, rule
from xcsp_solver.presolve.tables import rewrite_tables
from xcsp_solver.presolve.workspace import Workspace
from xcsp_solver.problem.problem import Group
from xcsp_solver.problem.relations import Listed
from xcsp_solver.problem.tables import within

MIN_ROWS, CELL_BUDGET = 256, 1_000_000
MAX_SHARE = 0.5  # of the rows, that may be left: stars slow each row down, and keep the table out of the LP


@rule(MEDIUM)
def stars(work: Workspace) -> int:
    return rewrite_tables(work, CELL_BUDGET, _suits, _rewrite)


def _suits(table: Table) -> bool:
    return table.supports and table.cells.shape[1] > 2 and len(table.cells) >= MIN_ROWS


def _rewrite(table: Table, group: Group, domains: list[ValueSet]) -> list[Group] | None:
    rows = within(table, domains).rows
    rows = rows[distinct_rows(rows)[0]]
    salts = scrambled(np.arange(1, len(domains) + 1)) | 1
    hashes = scrambled(rows + salts) @ salts
    for column, domain in enumerate(domains):
        rests = hashes - scrambled(rows[:, column] + salts[column]) * salts[column]
        _, classes, counts = np.unique(rests, return_inverse=True, return_counts=True)
        likely = np.flatnonzero((counts[classes] >= domain.size) & (rows[:, column] != STAR))
        leaders = first_equal_rows(np.delete(rows[likely], column, axis=1))
        is_full = np.bincount(leaders)[leaders] == domain.size
        starred = likely[is_full & (leaders == np.arange(len(likely)))]
        if len(starred):
            rows[starred, column], kept = STAR, np.ones(len(rows), np.bool_)
            hashes[starred] = scrambled(rows[starred] + salts) @ salts
            kept[likely[is_full]], kept[starred] = False, True
            rows, hashes = rows[kept], hashes[kept]
    if len(rows) > MAX_SHARE * len(table.cells):
        return None
    return [group._replace(relation=Listed(Table(rows, True, bool((rows == STAR).any()))))]
