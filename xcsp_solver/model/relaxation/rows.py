"""From notes to rows, and posting the relaxation."""

from collections import Counter
from collections.abc import Iterator
from math import gcd

import numpy as np

from xcsp_solver.engine.atoms import EQ, LE, atom_kind, atom_value, atom_variable, make_atom
from xcsp_solver.engine.network import Goal
from xcsp_solver.model.context import Model
from xcsp_solver.model.objective import expanded
from xcsp_solver.model.relaxation.columns import MAX_SPREAD, ONE, ZERO, Columns, Spread
from xcsp_solver.model.relaxation.notes import Different, Linear, Notes, Selection
from xcsp_solver.model.terms import Form, combine
from xcsp_solver.propagators.relaxation.bound import LOOSE, MAX_MAGNITUDE, Relaxation, Row

MAX_ENTRIES, MAX_COLUMNS = 300_000, 20_000
# A kind of constraint that needs more entries than this is left out.
MAX_CLAUSE_ENTRIES, MAX_TABLE_ENTRIES, MAX_SELECTED_ITEMS = 60_000, 60_000, 3000
ALWAYS_SPREAD, SPREAD_SHARE = 4, 1 / 3  # values; or the share of them that atoms name

Statement = tuple[Form, bool]  # over columns: at most 0, or with True, 0


class Rows:
    def __init__(self, columns: Columns) -> None:
        self.columns, self.entries = columns, 0
        self.rows: dict[tuple[tuple[int, int], ...], Row] = {}

    def range_of(self, form: Form) -> tuple[int, int]:
        low = high = form.constant
        for j, weight in form.weights.items():
            _, _, first, last = self.columns.columns[j]
            low, high = low + weight * (first if weight > 0 else last), high + weight * (last if weight > 0 else first)
        return low, high

    def add(self, form: Form, is_equality: bool) -> None:
        """Rows that differ only by a factor become one."""
        self.entries += len(form.weights)
        low, high = self.range_of(form)
        if not form.weights or not low <= 0 <= high or not (high or (is_equality and low)):
            return
        if high - low + abs(form.constant) > MAX_MAGNITUDE:
            return
        factor = gcd(*form.weights.values())
        low, high = -((form.constant - (0 if is_equality else low)) // factor), -form.constant // factor
        if form.weights[min(form.weights)] < 0:
            factor, low, high = -factor, -high, -low
        key = tuple(sorted((j, weight // factor) for j, weight in form.weights.items()))
        if known := self.rows.get(key):
            low, high = max(low, known.low), min(high, known.high)
        if low <= high:
            self.rows[key] = Row(dict(key), low, high)

    def guarded(self, note: Linear) -> Iterator[Statement]:
        columns = self.columns
        form = combine([(1, columns.form(note.form)), *((a, columns.truth(atom)) for a, atom in note.atoms)])
        if note.guard is None or note.guard == columns.model.true:
            yield form, note.is_equality
            return
        for sign in (1, -1) if note.is_equality else (1,):
            excess = sum(abs(a) for a, _ in note.atoms) + sign * note.form.constant
            for x, a in note.form.weights.items():
                excess += max(sign * a * columns.model.domain(x).low, sign * a * columns.model.domain(x).high)
            yield combine([(sign, form), (excess, columns.truth(note.guard)), (-excess, ONE)]), False


def _same(columns: Columns, x: int, spread: Spread) -> Iterator[Statement]:
    own = columns.spread(x)
    if own is None:
        yield combine([(-1, columns.value(x)), *spread.items()]), True
        return
    for value in own.keys() | spread.keys():
        yield combine([(1, own.get(value, ZERO)), (-1, spread.get(value, ZERO))]), True


def _different(columns: Columns, note: Different) -> Iterator[Statement]:
    takers: dict[int, list[tuple[int, Form]]] = {}
    spreads = [columns.spread(x) for x in note.variables]
    for spread, offset in zip(spreads, note.offsets, strict=True):
        for value, form in (spread or {}).items():
            takers.setdefault(value + offset, []).append((1, form))
    is_permutation = all(spreads) and not note.excepted and len(takers) == len(spreads)
    for value, forms in takers.items():
        if value not in note.excepted:
            yield combine([*forms, (-1, ONE)]), is_permutation


def _table(columns: Columns, scope: list[int], rows: list[list[int]]) -> Iterator[Statement]:
    """A column for each row, which is the convex hull."""
    domains = [*map(columns.model.domain, scope)]
    live = [row for row in rows if all(value in domain for value, domain in zip(row, domains, strict=True))]
    shares = [(1, columns.new(LOOSE)) for _ in live]
    yield combine([*shares, (-1, ONE)]), True
    for position, x in enumerate(scope):
        parts: dict[int, list[tuple[int, Form]]] = {}
        for row, share in zip(live, shares, strict=True):
            parts.setdefault(row[position], []).append(share)
        yield from _same(columns, x, {value: combine(forms) for value, forms in parts.items()})


def _selection(rows: Rows, note: Selection) -> Iterator[Statement]:
    columns, domain = rows.columns, rows.columns.model.domain
    if spread := columns.spread(note.selector):
        items = {value: note.items[value - note.start] for value in spread if value in domain(note.selector)}
        result = columns.value(note.result)
        yield combine([(-1, result), *((domain(x).low, spread[value]) for value, x in items.items())]), False
        yield combine([(1, result), *((-domain(x).high, spread[value]) for value, x in items.items())]), False
        for value, x in items.items():
            gap = combine([(1, Form({note.result: 1}, 0)), (-1, Form({x: 1}, 0))])
            yield from rows.guarded(Linear(gap, True, make_atom(note.selector, EQ, value)))


def _statements(rows: Rows, notes: Notes, clauses: list[list[int]]) -> Iterator[Statement]:
    columns = rows.columns
    for linear in notes.linear:
        yield from rows.guarded(linear)
    for function in notes.functions:
        columns.spread(function.result)
        if id(function) not in columns.borrowed and (images := columns.images(function)):
            yield from _same(columns, function.result, images)
    for different in notes.different:
        yield from _different(columns, different)
    for clause in clauses:
        yield combine([(1, ONE), *((-1, columns.truth(atom)) for atom in clause)]), False
    for scopes, table in notes.tables:
        for scope in scopes.tolist():
            yield from _table(columns, scope, table.rows.tolist())
    for selection in notes.selections:
        yield from _selection(rows, selection)


def _affordable_clauses(notes: Notes) -> list[list[int]]:
    atoms, sizes = notes.net.clauses()
    kept = np.ones(len(sizes), np.bool_)
    for span in notes.redundant_clauses:
        kept[span] = False
    if sizes[kept].sum() > MAX_CLAUSE_ENTRIES:
        return []
    ends = np.cumsum(sizes)[kept].tolist()
    return [atoms[end - size : end].tolist() for end, size in zip(ends, sizes[kept].tolist(), strict=True)]


def _variables_to_spread(model: Model, notes: Notes, clauses: list[list[int]]) -> set[int]:
    atoms = {atom for clause in clauses for atom in clause} | {atom for n in notes.linear for _, atom in n.atoms}
    named = Counter(x for x, _ in {(atom_variable(a), atom_value(a)) for a in atoms if atom_kind(a) > LE})
    sizes = {x: model.domain(x).size for x in named}
    chosen = {x for x, count in named.items() if sizes[x] <= max(ALWAYS_SPREAD, count / SPREAD_SHARE)}
    chosen.update(function.argument for function in notes.functions)
    chosen.update(selection.selector for selection in notes.selections)
    chosen.update(x for different in notes.different for x in different.variables)
    chosen.update(x for scopes, _ in notes.tables for x in scopes.ravel().tolist() if model.domain(x).size < MAX_SPREAD)
    return chosen


def post_relaxation(model: Model, notes: Notes, goal: Goal) -> Relaxation | None:
    """None if it would be too large, or empty."""
    if sum(len(scopes) * table.rows.size for scopes, table in notes.tables) > MAX_TABLE_ENTRIES:
        notes.tables = []
    if sum(len(selection.items) for selection in notes.selections) > MAX_SELECTED_ITEMS:
        notes.selections = []
    if sum(len(note.form.weights) + len(note.atoms) for note in notes.linear) > MAX_ENTRIES:
        return None
    clauses = _affordable_clauses(notes)
    # Were the bounds that the relaxation proves fed back to it, all its dual values would become 0.
    totals = {goal.variable}
    total = expanded(model, Form({goal.variable: 1}, 0), totals)
    columns = Columns(model, notes, _variables_to_spread(model, notes, clauses), totals)
    rows, costs = Rows(columns), columns.form(total)
    for statement in _statements(rows, notes, clauses):
        rows.add(*statement)
        if rows.entries > MAX_ENTRIES or len(columns.columns) > MAX_COLUMNS:
            return None
    for statement in columns.links:
        rows.add(*statement)
    if not rows.rows or not costs.weights or max(map(abs, rows.range_of(costs))) > MAX_MAGNITUDE:
        return None
    weights = np.zeros(len(columns.columns), np.int64)
    weights[list(costs.weights)] = list(costs.weights.values())
    relaxation = Relaxation(columns.columns, list(rows.rows.values()), weights, costs.constant, goal.variable)
    model.net.post(relaxation)
    return relaxation
