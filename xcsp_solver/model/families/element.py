"""element on a list, on a matrix, and without an index."""

import numpy as np

from xcsp_parser.constraints import Element, ElementMatrix, Membership, Rows, Table
from xcsp_parser.terms import Condition, Terms
from xcsp_solver.engine.atoms import GE, make_atom, negate
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.jit import Ints
from xcsp_solver.model.comparisons import constant_test, passing_atom
from xcsp_solver.model.context import Model
from xcsp_solver.model.elements import (
    filters_values,
    post_constant_element,
    post_element,
    post_ranked_match,
    post_selected_atom,
    selectable_positions,
    union_of,
)
from xcsp_solver.model.registry import translates
from xcsp_solver.model.tables import post_table
from xcsp_solver.propagators.element import matrix


class _Items:
    """A list or a matrix of terms, read once however many constraints select from it."""

    def __init__(self, model: Model, rows: Rows) -> None:
        self.constant = all(type(term) is int for row in rows for term in row)
        self.cells = np.array(rows if self.constant else [model.variables(row) for row in rows], np.int64)
        self.possible = ValueSet.of(self.cells) if self.constant else union_of(model, self.cells.ravel().tolist())
        self.tables: dict[tuple[int, int], Table] = {}

    def table(self, start_row: int, start_column: int) -> Table:
        if (start_row, start_column) not in self.tables:
            rows, columns = np.indices(self.cells.shape).reshape(2, -1)
            triples = np.column_stack([rows + start_row, columns + start_column, self.cells.ravel()])
            self.tables[start_row, start_column] = Table(triples, supports=True, starred=False)
        return self.tables[start_row, start_column]


def _items_of(model: Model, rows: Rows) -> _Items:
    items: _Items | None = model.shared.get((_Items, rows))
    if items is None:
        items = model.shared[_Items, rows] = _Items(model, rows)
    return items


def _select(model: Model, items: _Items, line: Ints, index: int, start: int, condition: Condition) -> None:
    if items.constant:
        post_constant_element(model, line, index, model.result(condition, items.possible), start)
        return
    variables, test = line.tolist(), constant_test(condition)
    if test is None or not post_selected_atom(model, variables, index, start, *test):
        post_element(model, variables, index, model.result(condition, items.possible), start)


def _matches(model: Model, terms: Terms, condition: Condition) -> list[int]:
    return [passing_atom(model, x, condition) for x in model.variables(terms)]


@translates
def element(model: Model, c: Element) -> None:
    index = model.variable(c.index)
    if c.rank != "any":
        post_ranked_match(model, _matches(model, c.terms, c.condition), index, c.start_index, c.rank)
    if c.rank == "any" or c.condition.operator == "eq":
        items = _items_of(model, (c.terms,))
        _select(model, items, items.cells[0], index, c.start_index, c.condition)


@translates
def element_matrix(model: Model, c: ElementMatrix) -> None:
    items, row, column = _items_of(model, c.rows), model.variable(c.row_index), model.variable(c.column_index)
    rows = selectable_positions(model, row, c.start_row, items.cells.shape[0])
    columns = selectable_positions(model, column, c.start_column, items.cells.shape[1])
    if len(rows) == 1:
        _select(model, items, items.cells[rows[0]], column, c.start_column, c.condition)
    elif len(columns) == 1:
        _select(model, items, items.cells[:, columns[0]], row, c.start_row, c.condition)
    elif items.constant:
        result = model.result(c.condition, items.possible)
        post_table(model, [row, column, result], items.table(c.start_row, c.start_column))
    else:
        result = model.result(c.condition, items.possible)
        model.net.restrict(result, items.possible)
        starts = c.start_row, c.start_column
        model.net.post(matrix.ElementMatrix(items.cells, (row, column), starts, result, filters_values(model, result)))


@translates
def membership(model: Model, c: Membership) -> None:
    if c.reified_by is not None:
        found = model.variable(c.reified_by)
        model.net.restrict(found, ValueSet.between(0, 1))
        matches, holds = _matches(model, c.terms, c.condition), make_atom(found, GE, 1)
        model.net.add_clause([negate(holds), *matches])
        for match in matches:
            model.net.add_clause((negate(match), holds))
    elif c.condition.operator == "eq" and constant_test(c.condition) is None:
        items = _items_of(model, (c.terms,))
        if items.constant:
            model.net.restrict(model.result(c.condition, items.possible), items.possible)
        else:  # a hidden index also keeps the value among those of the items
            index = model.net.new_variable(ValueSet.between(0, len(c.terms) - 1))
            post_ranked_match(model, _matches(model, c.terms, c.condition), index, 0, "first")
            _select(model, items, items.cells[0], index, 0, c.condition)
    else:
        model.net.add_clause(_matches(model, c.terms, c.condition))
