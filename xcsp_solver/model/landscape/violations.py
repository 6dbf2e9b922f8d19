"""What each constraint asks of a landscape: quantities, each with a condition. Being equal to a variable defines it."""

from collections.abc import Iterator
from functools import partial, singledispatch
from itertools import pairwise
from math import prod

import numpy as np

from xcsp_parser import constraints as forms
from xcsp_parser.instance import Instance, Objective
from xcsp_parser.terms import Call, Condition, Interval, Term, Terms, Variable
from xcsp_solver.engine.landscape import Landscape
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.model.context import Model
from xcsp_solver.model.landscape.graph import MAX_LINKS, ONE, ZERO, NoLandscape, difference, total
from xcsp_solver.model.landscape.quantities import Definition, Quantities
from xcsp_solver.model.rows import allowed_cells
from xcsp_solver.model.terms import Form, combine, scaled, substitute

MAX_GRID = 1 << 18
MAX_DEMANDS = MAX_LINKS // 4
NONE_AT_ALL = Condition("le", 0)

Demands = Iterator[tuple[Definition, Condition]]


@singledispatch
def demands(c: forms.Constraint, q: Quantities) -> Demands:
    """Nothing is built until a quantity is called for, so that all definitions are known first."""
    raise NoLandscape


def _predicate(predicate: Term, q: Quantities) -> Demands:
    if type(predicate) is Call and predicate.operator == "eq" and len(predicate.operands) == 2:
        function, x = sorted(predicate.operands, key=lambda term: type(term) is Variable)
        yield partial(q.of, function), Condition("eq", x)
    elif type(predicate) is Call and predicate.operator in ("and", "or", "imp", "not", "lt", "le", "ge", "gt", "ne"):
        yield partial(q.violation, predicate), NONE_AT_ALL
    else:
        yield partial(q.of, predicate), Condition("eq", 1)


@demands.register
def _intension(c: forms.Intension, q: Quantities) -> Demands:
    return _predicate(c.predicate, q)


@demands.register
def _intension_group(c: forms.IntensionGroup, q: Quantities) -> Demands:
    for row, kinds in zip(c.arguments.tolist(), c.is_variable.tolist(), strict=True):
        arguments = [Variable(item) if is_variable else item for item, is_variable in zip(row, kinds, strict=True)]
        yield from _predicate(substitute(c.template, arguments.__getitem__), q)


def _table_violation(q: Quantities, scope: Terms, table: forms.Table) -> Form:
    values = q.all(scope)
    ranges = tuple(ValueSet.between(*q.graph.range_of(value)) for value in values)
    if prod(domain.size for domain in ranges) > MAX_GRID:
        raise NoLandscape
    if (key := ("grid", table, ranges)) not in q.model.shared:
        inside = [
            domain.has(column) | (column == forms.STAR) for domain, column in zip(ranges, table.rows.T, strict=True)
        ]
        rows = table.rows[np.all(inside, axis=0)]
        q.model.shared[key] = ~allowed_cells(forms.Table(rows, table.supports, table.starred), ranges)
    index = ZERO
    for value, domain in zip(values, ranges, strict=True):
        index = combine(((domain.size, index), (1, value), (-domain.low, ONE)))
    return q.graph.lookup(index, q.model.shared[key])


@demands.register
def _extension(c: forms.Extension, q: Quantities) -> Demands:
    yield partial(_table_violation, q, c.scope, c.table), NONE_AT_ALL


@demands.register
def _extension_group(c: forms.ExtensionGroup, q: Quantities) -> Demands:
    for scope in c.scopes.tolist():
        yield partial(_table_violation, q, tuple(map(Variable, scope)), c.table), NONE_AT_ALL


@demands.register
def _unary_extension(c: forms.UnaryExtension, q: Quantities) -> Demands:
    yield lambda: q.outside(q.of(c.term), ValueSet.of_runs(c.values)), Condition("le" if c.supports else "gt", 0)


@demands.register
def _instantiation(c: forms.Instantiation, q: Quantities) -> Demands:
    for term, value in zip(c.terms, c.values, strict=True):
        yield partial(q.of, term), Condition("eq", value)


def _duplicates(q: Quantities, terms: Terms, excepted: frozenset[int]) -> Form:
    return q.graph.duplicates(q.all(terms), excepted)


@demands.register
def _all_different(c: forms.AllDifferent, q: Quantities) -> Demands:
    yield partial(_duplicates, q, c.terms, c.excepted), NONE_AT_ALL


@demands.register
def _all_different_matrix(c: forms.AllDifferentMatrix, q: Quantities) -> Demands:
    for line in (*c.rows, *zip(*c.rows, strict=True)):
        yield partial(_duplicates, q, line, c.excepted), NONE_AT_ALL


@demands.register
def _ordered(c: forms.Ordered, q: Quantities) -> Demands:
    for (x, y), length in zip(pairwise(c.terms), c.lengths, strict=True):
        yield partial(q.of, Call("add", (x, length))), Condition(c.operator, y)


def _lex_sign(q: Quantities, first: Terms, second: Terms) -> Form:
    if len(first) == 1:
        return q.graph.sign(difference(q.of(first[0]), q.of(second[0])))
    half = len(first) // 2
    return q.graph.sign(
        combine(((2, _lex_sign(q, first[:half], second[:half])), (1, _lex_sign(q, first[half:], second[half:]))))
    )


@demands.register
def _lex(c: forms.Lex, q: Quantities) -> Demands:
    for pair in pairwise(c.lists):
        yield partial(_lex_sign, q, *pair), Condition(c.operator, 0)


@demands.register
def _lex_matrix(c: forms.LexMatrix, q: Quantities) -> Demands:
    for lists in (c.rows, tuple(zip(*c.rows, strict=True))):
        yield from _lex(forms.Lex(lists, c.operator), q)


def _weighted(q: Quantities, terms: Terms, coefficients: Terms) -> list[Form]:
    return [q.graph.product(*pair) for pair in zip(q.all(terms), q.all(coefficients), strict=True)]


@demands.register
def _sum(c: forms.Sum, q: Quantities) -> Demands:
    yield lambda: total(_weighted(q, c.terms, c.coefficients)), c.condition


@demands.register
def _knapsack(c: forms.Knapsack, q: Quantities) -> Demands:
    yield from _sum(forms.Sum(c.terms, c.weights, c.weight_condition), q)
    yield from _sum(forms.Sum(c.terms, c.profits, c.profit_condition), q)


def _occurrences(q: Quantities, terms: Terms, values: Terms) -> Form:
    tests = (
        Call("eq", (term, *values)) if len(values) == 1 else Call("in", (term, Call("set", values))) for term in terms
    )
    return total(q.all(tuple(tests)))


@demands.register
def _count(c: forms.Count, q: Quantities) -> Demands:
    yield partial(_occurrences, q, c.terms, c.values), c.condition


@demands.register
def _cardinality(c: forms.Cardinality, q: Quantities) -> Demands:
    for value, occurs in zip(c.values, c.occurs, strict=True):
        yield (
            partial(_occurrences, q, c.terms, (value,)),
            Condition("in" if isinstance(occurs, Interval) else "eq", occurs),
        )
    if c.closed:
        yield partial(_occurrences, q, c.terms, c.values), Condition("eq", len(c.terms))


@demands.register
def _n_values(c: forms.NValues, q: Quantities) -> Demands:
    def distinct() -> Form:
        left_out = _occurrences(q, c.terms, tuple(c.excepted)) if c.excepted else ZERO
        return scaled(total([_duplicates(q, c.terms, c.excepted), left_out]), -1, len(c.terms))

    yield distinct, c.condition


@demands.register
def _extremum(c: forms.Extremum, q: Quantities) -> Demands:
    if c.index is not None or c.condition is None:
        raise NoLandscape
    yield partial(q.of, Call("max" if c.greatest else "min", c.terms)), c.condition


def _within(q: Quantities, index: Term, start: int, count: int) -> Form:
    q.graph.forbid(q.outside(q.of(index), ValueSet.between(start, start + count - 1)))
    return scaled(q.of(index), 1, -start)


@demands.register
def _element(c: forms.Element, q: Quantities) -> Demands:
    if c.rank != "any":
        raise NoLandscape
    yield lambda: q.selected(_within(q, c.index, c.start_index, len(c.terms)), c.terms), c.condition


@demands.register
def _element_matrix(c: forms.ElementMatrix, q: Quantities) -> Demands:
    def selected() -> Form:
        row = _within(q, c.row_index, c.start_row, len(c.rows))
        column = _within(q, c.column_index, c.start_column, len(c.rows[0]))
        cells = [form for line in c.rows for form in q.all(line)]
        return q.graph.selection(combine(((len(c.rows[0]), row), (1, column))), cells)

    yield selected, c.condition


def _objective(q: Quantities, objective: Objective) -> Form:
    g, values = q.graph, _weighted(q, objective.terms, objective.coefficients)
    if objective.kind == "product":
        raise NoLandscape
    if objective.kind == "nValues":
        value = scaled(g.duplicates(values), -1)
    else:
        value = {"sum": total, "minimum": g.minimum, "maximum": g.maximum}[objective.kind](values)
    return scaled(value, -1 if objective.maximize else 1)


def may_have_landscape(instance: Instance) -> bool:
    """A quick test, which saves building a network in vain."""
    groups = (c.lines for c in instance.constraints if isinstance(c, forms.IntensionGroup | forms.ExtensionGroup))
    if max(len(instance.domain_of), len(instance.constraints) + sum(map(len, groups))) > MAX_DEMANDS:
        return False
    return {*map(type, instance.constraints)} <= demands.registry.keys()


def build_landscape(model: Model) -> Landscape | None:
    q, instance = Quantities(model), model.instance
    try:
        wanted = [demand for c in instance.constraints for demand in demands(c, q)]
        for value, (operator, operand) in wanted:
            if operator == "eq" and type(operand) is Variable:
                q.definitions.setdefault(model.variable(operand), value)
        for value, test in wanted:
            x = model.variable(test.operand) if type(test.operand) is Variable else None
            if x is None or q.definitions.get(x) is not value or not q.is_computed(x):
                q.graph.forbid(q.failure(value(), test))
        return q.graph.build(None if instance.objective is None else _objective(q, instance.objective))
    except NoLandscape:
        return None
