"""What each constraint of a problem asks of a landscape. One that can define a variable offers to.

Nothing is built until a quantity is called for, so that all definitions are known first.
"""

from collections.abc import Callable
from functools import partial, singledispatch
from math import prod

import numpy as np

from xcsp_parser.constraints import Table
from xcsp_parser.terms import Call, Variable
from xcsp_solver.engine.network import AUXILIARY
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.problem.forms import Form, combine, scaled
from xcsp_solver.problem.problem import Group, Problem
from xcsp_solver.problem.relations import (
    AllDifferent,
    Distance,
    Element,
    ElementMatrix,
    Extremum,
    Lex,
    Listed,
    Lookup,
    Member,
    NValues,
    Product,
    Quotient,
    Relation,
)
from xcsp_solver.problem.tables import allowed_cells, within
from xcsp_solver.problem.terms import substitute
from xcsp_solver.search.local.blocks import read_blocks
from xcsp_solver.search.local.graph import MAX_LINKS, ONE, ZERO, NoLandscape, difference, total
from xcsp_solver.search.local.landscape import Landscape
from xcsp_solver.search.local.quantities import Quantities

MAX_GRID = 1 << 18
MAX_CONSTRAINTS = MAX_LINKS // 4
MAX_HIDDEN_SHARE = 0.1  # of the inputs, that may be auxiliary variables: moves cannot keep those in step


@singledispatch
def _read(relation: Relation, scope: list[int], q: Quantities) -> None:
    raise NoLandscape


@_read.register
def _table(relation: Listed, scope: list[int], q: Quantities) -> None:
    if relation.predicate is None:
        q.forbid(partial(_table_violation, q, scope, relation.table))
        return
    predicate = substitute(relation.predicate, lambda column: Variable(scope[column]))
    sides = predicate.operands if type(predicate) is Call and predicate.operator == "eq" else ()
    if len(sides) == 2 and (named := [side.number for side in sides if type(side) is Variable]):
        q.define(named[-1], partial(q.of, sides[sides[0] == Variable(named[-1])]))
    else:
        q.forbid(partial(q.violation, predicate))


def _forbidden_cells(table: Table, *ranges: ValueSet) -> np.ndarray:
    return ~allowed_cells(within(table, ranges), ranges)


def _table_violation(q: Quantities, scope: list[int], table: Table) -> Form:
    values = q.variables(scope)
    ranges = [ValueSet.between(*q.graph.range_of(value)) for value in values]
    if prod(domain.size for domain in ranges) > MAX_GRID:
        raise NoLandscape
    index = ZERO
    for value, domain in zip(values, ranges, strict=True):
        index = combine(((domain.size, index), (1, value), (-domain.low, ONE)))
    return q.graph.lookup(index, q.memo(_forbidden_cells, table, *ranges))


def _define_last(q: Quantities, scope: list[int], function: Callable[..., Form]) -> None:
    q.define(scope[-1], lambda: function(*q.variables(scope[:-1])))


@_read.register
def _product(relation: Product, scope: list[int], q: Quantities) -> None:
    _define_last(q, scope, q.graph.product)


@_read.register
def _quotient(relation: Quotient, scope: list[int], q: Quantities) -> None:
    _define_last(q, scope, q.graph.quotient)


@_read.register
def _distance(relation: Distance, scope: list[int], q: Quantities) -> None:
    _define_last(q, scope, lambda x, y: q.graph.magnitude(difference(x, y)))


@_read.register
def _lookup(relation: Lookup, scope: list[int], q: Quantities) -> None:
    _define_last(q, scope, lambda index: q.graph.lookup(index, relation.values, relation.start))


@_read.register
def _member(relation: Member, scope: list[int], q: Quantities) -> None:
    _define_last(q, scope, lambda x: q.graph.is_zero(q.outside(x, relation.members)))


@_read.register
def _element(relation: Element, scope: list[int], q: Quantities) -> None:
    _define_last(q, scope, lambda *forms: q.graph.selection(scaled(forms[-1], 1, -relation.start), forms[:-1]))


@_read.register
def _element_matrix(relation: ElementMatrix, scope: list[int], q: Quantities) -> None:
    def selected(*forms: Form) -> Form:
        first = relation.width * relation.start_row + relation.start_column
        return q.graph.selection(combine(((relation.width, forms[-2]), (1, forms[-1]), (-first, ONE))), forms[:-2])

    _define_last(q, scope, selected)


@_read.register
def _extremum(relation: Extremum, scope: list[int], q: Quantities) -> None:
    _define_last(q, scope, lambda *forms: (q.graph.maximum if relation.greatest else q.graph.minimum)(forms))


@_read.register
def _n_values(relation: NValues, scope: list[int], q: Quantities) -> None:
    def distinct(*forms: Form) -> Form:
        left_out = [q.graph.is_zero(scaled(form, 1, -value)) for form in forms for value in relation.excepted]
        return scaled(total([q.graph.duplicates(forms, relation.excepted), *left_out]), -1, len(forms))

    _define_last(q, scope, distinct)


@_read.register
def _all_different(relation: AllDifferent, scope: list[int], q: Quantities) -> None:
    def repeats() -> Form:
        items = [scaled(form, 1, offset) for form, offset in zip(q.variables(scope), relation.offsets, strict=True)]
        return q.graph.duplicates(items, relation.excepted)

    q.forbid(repeats)


def _lex_sign(q: Quantities, first: list[int], second: list[int]) -> Form:
    if len(first) < 2:
        return q.graph.sign(difference(*q.variables(first + second))) if first else ZERO
    half = len(first) // 2
    head, tail = _lex_sign(q, first[:half], second[:half]), _lex_sign(q, first[half:], second[half:])
    return q.graph.sign(combine(((2, head), (1, tail))))


@_read.register
def _lex(relation: Lex, scope: list[int], q: Quantities) -> None:
    half = len(scope) // 2
    q.forbid(lambda: q.compared("lt" if relation.is_strict else "le", _lex_sign(q, scope[:half], scope[half:])))


def _stated_groups(problem: Problem) -> list[Group]:
    return [group for group in problem.groups if not group.relation.is_implied or type(group.relation) is Quotient]


def build_landscape(problem: Problem) -> Landscape | None:
    """None if the problem is too large, or has a constraint that local search does not handle."""
    groups = _stated_groups(problem)
    size = sum(map(len, problem.blocks())) + sum(len(group.origins) for group in groups)
    if size > MAX_CONSTRAINTS or not {type(group.relation) for group in groups} <= _read.registry.keys():
        return None
    q = Quantities(problem)
    try:
        for group in groups:
            for scope in group.scopes.tolist():
                _read(group.relation, scope, q)
        read_blocks(q)
        q.finish()
        goal = problem.objective and q.variable(int(problem.objective.variables[0]))
        landscape = q.graph.build(goal)
    except NoLandscape:
        return None
    hidden = sum(problem.roles[x] == AUXILIARY for x in q.graph.variables.values())
    return landscape if hidden <= MAX_HIDDEN_SHARE * landscape.input_count else None
