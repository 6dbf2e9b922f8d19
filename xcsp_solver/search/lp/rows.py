"""From notes to the rows of the relaxation."""

from collections import Counter
from collections.abc import Iterator
from math import gcd

import numpy as np

from xcsp_parser.constraints import Table
from xcsp_solver.engine.atoms import EQ, LE, atom_kind, atom_value, atom_variable, make_atom
from xcsp_solver.problem.forms import Form, combine
from xcsp_solver.problem.problem import Problem
from xcsp_solver.problem.totals import objective_terms
from xcsp_solver.search.lp.bound import LOOSE, MAX_MAGNITUDE, Relaxation, Row
from xcsp_solver.search.lp.columns import MAX_SPREAD, ONE, ZERO, Columns, Spread
from xcsp_solver.search.lp.notes import Different, Linear, Notes, Selection
from xcsp_solver.search.lp.reading import MAX_ENTRIES, take_notes

MAX_COLUMNS = 20_000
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
        if note.guard is None or note.guard == columns.problem.true:
            yield form, note.is_equality
            return
        for sign in (1, -1) if note.is_equality else (1,):
            excess = sum(abs(a) for a, _ in note.atoms) + sign * note.form.constant
            for x, a in note.form.weights.items():
                excess += max(sign * a * columns.problem.domains[x].low, sign * a * columns.problem.domains[x].high)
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


def _shares(columns: Columns, scope: list[int], rows: list[list[int]]) -> list[tuple[list[int], Form]]:
    """A column for each row whose values are left."""
    domains = [*map(columns.problem.domains.__getitem__, scope)]
    return [
        (row, columns.new(LOOSE)) for row in rows if all(value in d for value, d in zip(row, domains, strict=False))
    ]


def _by_cell(shares: list[tuple[list[int], Form]], position: int) -> Spread:
    parts: dict[int, list[tuple[int, Form]]] = {}
    for row, share in shares:
        parts.setdefault(row[position], []).append((1, share))
    return {cell: combine(forms) for cell, forms in parts.items()}


def _table(columns: Columns, scope: list[int], rows: list[list[int]]) -> Iterator[Statement]:
    """The convex hull."""
    shares = _shares(columns, scope, rows)
    yield combine([*((1, share) for _, share in shares), (-1, ONE)]), True
    for position, x in enumerate(scope):
        yield from _same(columns, x, _by_cell(shares, position))


def _flow(columns: Columns, scope: list[int], layers: tuple[Table, ...]) -> Iterator[Statement]:
    """One unit flows through the layers."""
    arriving = {0: ONE}
    for x, layer in zip(scope, layers, strict=True):
        shares = _shares(columns, [x], layer.rows[:, [1, 0, 2]].tolist())
        leaving = _by_cell(shares, 1)
        for node in arriving.keys() | leaving.keys():
            yield combine([(1, arriving.get(node, ZERO)), (-1, leaving.get(node, ZERO))]), True
        yield from _same(columns, x, _by_cell(shares, 0))
        arriving = _by_cell(shares, 2)


def _selection(rows: Rows, note: Selection) -> Iterator[Statement]:
    columns, domain = rows.columns, rows.columns.problem.domains.__getitem__
    if spread := columns.spread(note.selector):
        items = {value: note.items[value - note.start] for value in spread if value in domain(note.selector)}
        result = columns.value(note.result)
        yield combine([(-1, result), *((domain(x).low, spread[value]) for value, x in items.items())]), False
        yield combine([(1, result), *((-domain(x).high, spread[value]) for value, x in items.items())]), False
        for value, x in items.items():
            gap = combine([(1, Form({note.result: 1}, 0)), (-1, Form({x: 1}, 0))])
            yield from rows.guarded(Linear(gap, True, make_atom(note.selector, EQ, value)))


def _statements(rows: Rows, notes: Notes) -> Iterator[Statement]:
    columns = rows.columns
    for linear in notes.linear:
        yield from rows.guarded(linear)
    for function in notes.functions:
        columns.spread(function.result)
        if id(function) not in columns.borrowed and (images := columns.images(function)):
            yield from _same(columns, function.result, images)
    for different in notes.different:
        yield from _different(columns, different)
    for clause in notes.clauses:
        yield combine([(1, ONE), *((-1, columns.truth(atom)) for atom in clause)]), False
    for scopes, table in notes.tables:
        for scope in scopes.tolist():
            yield from _table(columns, scope, table.rows.tolist())
    for scopes, layers in notes.paths:
        for scope in scopes.tolist():
            yield from _flow(columns, scope, layers)
    for selection in notes.selections:
        yield from _selection(rows, selection)


def _variables_to_spread(problem: Problem, notes: Notes) -> set[int]:
    atoms = {atom for clause in notes.clauses for atom in clause} | {atom for n in notes.linear for _, atom in n.atoms}
    named = Counter(x for x, _ in {(atom_variable(a), atom_value(a)) for a in atoms if atom_kind(a) > LE})
    sizes = {x: problem.domains[x].size for x in named}
    chosen = {x for x, count in named.items() if sizes[x] <= max(ALWAYS_SPREAD, count / SPREAD_SHARE)}
    chosen.update(function.argument for function in notes.functions)
    chosen.update(selection.selector for selection in notes.selections)
    chosen.update(x for different in notes.different for x in different.variables)
    listed = (x for scopes, _ in (*notes.tables, *notes.paths) for x in scopes.ravel().tolist())
    chosen.update(x for x in listed if problem.domains[x].size < MAX_SPREAD)
    return chosen


def relaxation_of(problem: Problem) -> Relaxation | None:
    """None if it would be too large, or empty. The objective must be one variable."""
    if problem.objective is None or (notes := take_notes(problem)) is None:
        return None
    # Were the bounds that the relaxation proves fed back to it, all its dual values would become 0.
    goal, (total, replaced) = int(problem.objective.variables[0]), problem.memo(objective_terms, problem)
    totals = {goal, *replaced}
    columns = Columns(problem, notes, _variables_to_spread(problem, notes), totals)
    rows, costs = Rows(columns), columns.form(total)
    for statement in _statements(rows, notes):
        rows.add(*statement)
        if rows.entries > MAX_ENTRIES or len(columns.columns) > MAX_COLUMNS:
            return None
    for statement in columns.links:
        rows.add(*statement)
    if not rows.rows or not costs.weights or max(map(abs, rows.range_of(costs))) > MAX_MAGNITUDE:
        return None
    weights = np.zeros(len(columns.columns), np.int64)
    weights[list(costs.weights)] = list(costs.weights.values())
    return Relaxation(columns.columns, list(rows.rows.values()), weights, costs.constant, goal)
