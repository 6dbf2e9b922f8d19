"""Taking notes on a problem. A kind of constraint that would need too many entries is left out."""

from dataclasses import dataclass
from functools import singledispatch

import numpy as np

from xcsp_solver.engine.atoms import EQ, NE, make_atom
from xcsp_solver.engine.state import NONE
from xcsp_solver.problem.blocks import ANY, ODD, Clauses, Rows
from xcsp_solver.problem.clausal import conflict_clauses, even_clauses, gate_clauses, pointing_clauses, stamped
from xcsp_solver.problem.forms import Form
from xcsp_solver.problem.problem import Group, Problem
from xcsp_solver.problem.relations import (
    AllDifferent,
    BinPacking,
    Channel,
    Element,
    Extremum,
    Listed,
    Lookup,
    Member,
    Paths,
    Relation,
)
from xcsp_solver.problem.sums import are_differences, forms_of, opposite_rows
from xcsp_solver.search.lp.columns import MAX_SPREAD
from xcsp_solver.search.lp.notes import Different, Function, Linear, Notes, Selection

MAX_ENTRIES = 300_000
MAX_CLAUSE_ENTRIES, MAX_TABLE_ENTRIES, MAX_SELECTED_ITEMS, MAX_PLACES = 60_000, 60_000, 3000, 20_000
MAX_DIFFERENCES = 20_000


@dataclass
class Reading:
    problem: Problem
    notes: Notes
    clauses: list[Clauses]


def take_notes(problem: Problem) -> Notes | None:
    """None if there are too many linear terms."""
    rows, opposites = problem.rows, opposite_rows(problem)
    is_useful = rows.kinds != NE
    for side in opposites[:2]:  # the relaxation of a choice between two orders says next to nothing
        is_useful[side[~opposites.are_exact]] = False
    if (differences := are_differences(rows) & is_useful).sum() > MAX_DIFFERENCES:
        is_useful &= ~differences
    rows = rows[is_useful]
    if len(rows.variables) + len(problem.counts.atoms) > MAX_ENTRIES:
        return None
    reading = Reading(problem, notes := Notes(), [problem.clauses])
    _read_rows(reading, rows)
    _read_counts(reading)
    _read_gates(reading)
    for group in problem.groups:
        _read(group.relation, group, reading)
    if len((clauses := Clauses.joined(reading.clauses)).atoms) <= MAX_CLAUSE_ENTRIES:
        notes.clauses = list(clauses.lists(clauses.atoms))
    tables = [*notes.tables, *((scopes, layer) for scopes, layers in notes.paths for layer in layers)]
    if sum(len(scopes) * table.cells.size for scopes, table in tables) > MAX_TABLE_ENTRIES:
        notes.tables, notes.paths = [], []
    if sum(len(selection.items) for selection in notes.selections) > MAX_SELECTED_ITEMS:
        notes.selections = []
    return notes


def _read_rows(reading: Reading, rows: Rows) -> None:
    for form, kind, guard in zip(forms_of(rows), rows.kinds.tolist(), rows.guards.tolist(), strict=True):
        reading.notes.linear.append(Linear(form, kind == EQ, guard))


def _read_counts(reading: Reading) -> None:
    counts = reading.problem.counts
    columns = (column.tolist() for column in (counts.totals, counts.lows, counts.highs))
    for atoms, total, low, high in zip(counts.lists(counts.atoms), *columns, strict=True):
        reading.notes.linear.append(Linear(Form({total: -1}, -high), low == high, atoms=[(1, atom) for atom in atoms]))
        if low < high:
            reading.notes.linear.append(Linear(Form({total: 1}, low), atoms=[(-1, atom) for atom in atoms]))


def _read_gates(reading: Reading) -> None:
    gates = reading.problem.gates
    reading.clauses.append(gate_clauses(gates[gates.operators == ANY]))
    twins, pairs = gates[gates.sizes == 1], gates[(gates.operators == ODD) & (gates.sizes == 2)]
    reading.notes.equivalences += zip(twins.outputs.tolist(), twins.atoms.tolist(), strict=True)
    reading.clauses.append(even_clauses(np.column_stack([pairs.atoms.reshape(-1, 2), pairs.outputs]), pairs.origins))


@singledispatch
def _read(relation: Relation, group: Group, reading: Reading) -> None:
    """Other relations are left out."""


@_read.register
def _table(relation: Listed, group: Group, reading: Reading) -> None:
    table, scopes, notes = relation.table, group.scopes, reading.notes
    if not table.supports and table.cells.size * len(scopes) <= MAX_CLAUSE_ENTRIES // 4:
        reading.clauses.append(stamped(conflict_clauses(table), group))
    if not table.supports or table.starred:
        return
    for argument in (0, 1) if scopes.shape[1] == 2 else ():
        values, images = table.rows[:, argument], table.rows[:, 1 - argument]
        if len(set(values.tolist())) == len(values):
            notes.functions += [Function(xy[1 - argument], xy[argument], values, images) for xy in scopes.tolist()]
            return
    notes.tables.append((scopes, table))


@_read.register
def _paths(relation: Paths, group: Group, reading: Reading) -> None:
    reading.notes.paths.append((group.scopes, relation.layers))


@_read.register
def _function(relation: Lookup | Member, group: Group, reading: Reading) -> None:
    for argument, result in group.scopes.tolist():
        if (domain := reading.problem.domains[argument]).size <= MAX_SPREAD:
            images = relation.results(domain.values[:, None])
            reading.notes.functions.append(Function(result, argument, domain.values, images))


@_read.register
def _element(relation: Element, group: Group, reading: Reading) -> None:
    reading.notes.selections += [Selection(z, items, i, relation.start) for *items, i, z in group.scopes.tolist()]


@_read.register
def _extremum(relation: Extremum, group: Group, reading: Reading) -> None:
    sign = 1 if relation.greatest else -1
    for *variables, result in group.scopes.tolist():
        reading.notes.linear += [Linear(Form({x: sign, result: -sign}, 0)) for x in variables if x != result]


@_read.register
def _all_different(relation: AllDifferent, group: Group, reading: Reading) -> None:
    reading.notes.different += [
        Different(scope, relation.offsets, relation.excepted) for scope in group.scopes.tolist()
    ]


@_read.register
def _channel(relation: Channel, group: Group, reading: Reading) -> None:
    for scope in group.scopes.tolist():
        x, y = scope[: relation.count], scope[relation.count :]
        if 2 * len(x) * len(y) <= MAX_CLAUSE_ENTRIES // 2:
            ways = [(x, y, relation.x_start, relation.y_start), (y, x, relation.y_start, relation.x_start)]
            reading.clauses += [
                Clauses(origins=NONE, atoms=pointing_clauses(*way)) for way in ways[: 1 + (len(x) == len(y))]
            ]


@_read.register
def _bin_packing(relation: BinPacking, group: Group, reading: Reading) -> None:
    for scope in group.scopes.tolist():
        items, loads = scope[: len(relation.sizes)], scope[len(relation.sizes) :]
        for number, load in enumerate(loads if len(loads) * len(items) <= MAX_PLACES else (), relation.start):
            contents = [(size, make_atom(x, EQ, number)) for x, size in zip(items, relation.sizes, strict=True)]
            reading.notes.linear.append(Linear(Form({load: -1}, 0), True, atoms=contents))
