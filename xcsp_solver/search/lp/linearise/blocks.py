"""Rows for the blocks of a problem: its linear rows, counts, gates and clauses."""

import numpy as np

from xcsp_solver.engine.atoms import EQ, NE, atom_variables
from xcsp_solver.problem.blocks import ANY, ODD, Clauses, Rows
from xcsp_solver.problem.clausal import even_clauses, gate_clauses
from xcsp_solver.problem.sums import negated, opposite_rows, sum_ranges
from xcsp_solver.search.lp.linearise.sheet import ATOM, OPEN, VALUE, Sheet


def write_blocks(sheet: Sheet) -> None:
    _write_rows(sheet)
    _write_counts(sheet)
    _write_gates(sheet)
    write_clauses(sheet, sheet.problem.clauses)


def write_clauses(sheet: Sheet, clauses: Clauses) -> None:
    clauses = clauses[sheet.affords("clauses", clauses.sizes)]
    sheet.add(sheet.rows(np.ones(len(clauses)), OPEN)[clauses.owners], ATOM, clauses.atoms)


def write_guarded(sheet: Sheet, rows: Rows) -> None:
    """By the least big M."""
    rows = rows + negated(rows[rows.kinds == EQ])
    most = sum_ranges(sheet.domains, rows)[1]
    numbers = sheet.at_most(most)
    sheet.add(numbers[rows.owners], VALUE, rows.variables, rows.weights)
    sheet.add(numbers, ATOM, rows.guards, most - rows.limits)


def _write_rows(sheet: Sheet) -> None:
    rows, opposites = sheet.problem.rows, opposite_rows(sheet.problem)
    is_useful, is_plain = rows.kinds != NE, rows.guards == sheet.problem.true
    for side in opposites[:2]:  # the relaxation of a choice between two orders says next to nothing
        is_useful[side[~opposites.are_exact]] = False
    plain, guarded = rows[is_useful & is_plain], rows[is_useful & ~is_plain]
    numbers = sheet.rows(np.where(plain.kinds == EQ, plain.limits, -OPEN), plain.limits)
    sheet.add(numbers[plain.owners], VALUE, plain.variables, plain.weights)
    write_guarded(sheet, guarded[sheet.affords("guarded rows", 2 * guarded.sizes)])


def _write_counts(sheet: Sheet) -> None:
    counts = sheet.problem.counts
    numbers = sheet.rows(counts.lows, counts.highs)
    sheet.add(numbers[counts.owners], ATOM, counts.atoms)
    sheet.add(numbers, VALUE, counts.totals, -1)


def _write_gates(sheet: Sheet) -> None:
    gates = sheet.problem.gates
    twins, pairs = gates[gates.sizes == 1], gates[(gates.operators == ODD) & (gates.sizes == 2)]
    is_flag = sheet.domains.sizes[atom_variables(twins.outputs)] == 2
    flags, others = np.where(is_flag, [twins.outputs, twins.atoms], [twins.atoms, twins.outputs])
    sheet.add(sheet.define(ATOM, flags), ATOM, others)
    write_clauses(sheet, gate_clauses(gates[(gates.operators == ANY) & (gates.sizes > 1)]))
    write_clauses(sheet, even_clauses(np.column_stack([pairs.atoms.reshape(-1, 2), pairs.outputs]), pairs.origins))
