"""What each constraint of a problem asks of a landscape. One that can define a variable offers to.

Nothing is built until a quantity is called for, so that all definitions are known first.
"""

from collections.abc import Callable, Iterable
from functools import partial, singledispatch
from itertools import combinations

import numpy as np

from xcsp_parser.terms import Call, Variable
from xcsp_solver.engine.atoms import EQ, atom_variables, make_atom
from xcsp_solver.engine.vectors import NOTHING
from xcsp_solver.problem.forms import Form, combine, scaled
from xcsp_solver.problem.problem import Problem
from xcsp_solver.problem.relations import (
    AllDifferent,
    BinPacking,
    Channel,
    Circuit,
    Cumulative,
    DifferentLists,
    Distance,
    Element,
    ElementMatrix,
    Extremum,
    Growth,
    Lex,
    Listed,
    Lookup,
    Member,
    NoOverlap,
    NValues,
    Paths,
    Product,
    Quotient,
    Relation,
)
from xcsp_solver.problem.terms import substitute
from xcsp_solver.search.local.blocks import read_blocks
from xcsp_solver.search.local.gauges.circuit import Pieces
from xcsp_solver.search.local.gauges.cumulative import Overload
from xcsp_solver.search.local.gauges.no_overlap import Overlap
from xcsp_solver.search.local.gauges.paths import Diagram, Misspelling
from xcsp_solver.search.local.graph import MAX_LINKS, ONE, ZERO, NoLandscape, difference, total
from xcsp_solver.search.local.landscape import Landscape
from xcsp_solver.search.local.layout import lay_out
from xcsp_solver.search.local.quantities import Quantities
from xcsp_solver.search.local.tables import read_table

MAX_CONSTRAINTS = 80_000
PREFIX_STRIDE = 16  # the greatest of a prefix builds on an earlier one only so often, which keeps the graph shallow


@singledispatch
def _read(relation: Relation, scope: list[int], q: Quantities) -> None:
    raise NoLandscape


@_read.register
def _table(relation: Listed, scope: list[int], q: Quantities) -> None:
    if relation.predicate is None:
        read_table(q, scope, relation.table)
        return
    predicate = substitute(relation.predicate, lambda column: Variable(scope[column]))
    sides = predicate.operands if type(predicate) is Call and predicate.operator == "eq" else ()
    if len(sides) == 2 and (named := [side.number for side in sides if type(side) is Variable]):
        q.define(named[-1], partial(q.of, sides[sides[0] == Variable(named[-1])]))
    else:
        q.forbid(partial(q.violation, predicate))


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


@_read.register
def _different_lists(relation: DifferentLists, scope: list[int], q: Quantities) -> None:
    def equal(first: list[Form], second: list[Form]) -> Form:
        return q.graph.is_zero(
            total([q.graph.magnitude(difference(*pair)) for pair in zip(first, second, strict=True)])
        )

    def clash(first: list[int], second: list[int]) -> Form:
        excuses = [equal(q.variables(first), [Form({}, value) for value in row]) for row in relation.excepted]
        return q.graph.positive_part(difference(equal(q.variables(first), q.variables(second)), total(excuses)))

    if len(scope) ** 2 > MAX_CONSTRAINTS * relation.width:
        raise NoLandscape
    for pair in combinations(np.reshape(scope, (-1, relation.width)).tolist(), 2):
        q.forbid(partial(clash, *pair))


def _weight_at(q: Quantities, variables: list[int], weights: Iterable[int], value: int) -> Form:
    """Of the variables that take this value."""
    terms = zip(weights, variables, strict=True)
    return combine((weight, q.truth(make_atom(x, EQ, value))) for weight, x in terms if value in q.problem.domains[x])


@_read.register
def _bin_packing(relation: BinPacking, scope: list[int], q: Quantities) -> None:
    items = scope[: len(relation.sizes)]
    for number, load in enumerate(scope[len(items) :], relation.start):
        q.define(load, partial(_weight_at, q, items, relation.sizes, number))


@_read.register
def _channel(relation: Channel, scope: list[int], q: Quantities) -> None:
    x, y = scope[: relation.count], scope[relation.count :]
    names = range(relation.x_start, relation.x_start + len(x))

    def astray(variable: int, name: int) -> Form:
        back = q.graph.selection(scaled(q.variable(variable), 1, -relation.y_start), q.variables(y))
        return difference(ONE, q.graph.is_zero(scaled(back, 1, -name)))

    if len(x) == len(y) and set(x).isdisjoint(y):
        q.forbid(lambda: q.graph.duplicates(q.variables(x)))
        for value, inverse in enumerate(y, relation.y_start):
            q.define(inverse, partial(_weight_at, q, x, names, value))
        return
    for pair in zip(x, names, strict=True):
        q.forbid(partial(astray, *pair))


@_read.register
def _growth(relation: Growth, scope: list[int], q: Quantities) -> None:
    def greatest(variables: list[int]) -> Form:
        return q.graph.maximum(q.variables(variables))

    ranks, reached = scope[: len(scope) // 2], scope[len(scope) // 2 :]
    for i, rank in enumerate(ranks):
        first = i - i % PREFIX_STRIDE
        q.define(reached[i + 1], partial(greatest, [reached[first], *ranks[first : i + 1]]))
        q.forbid(partial(_excess, q, rank, reached[i]))


def _excess(q: Quantities, rank: int, before: int) -> Form:
    return q.graph.positive_part(scaled(difference(q.variable(rank), q.variable(before)), 1, -1))


@_read.register
def _circuit(relation: Circuit, scope: list[int], q: Quantities) -> None:
    q.forbid(lambda: q.graph.gauge(Pieces(len(scope), relation.start), q.variables(scope), len(scope)))


@_read.register
def _paths(relation: Paths, scope: list[int], q: Quantities) -> None:
    q.forbid(lambda: q.graph.gauge(Misspelling(q.memo(Diagram, relation)), q.variables(scope), len(scope)))


@_read.register
def _cumulative(relation: Cumulative, scope: list[int], q: Quantities) -> None:
    def overload() -> Form:
        forms, count = q.variables(scope), len(scope) // 3
        most = (count + 1) ** 2 * q.graph.span_of([*forms[2::3], forms[-1]])
        return q.graph.gauge(Overload(count), forms, most)

    q.forbid(overload)


@_read.register
def _no_overlap(relation: NoOverlap, scope: list[int], q: Quantities) -> None:
    def overlap() -> Form:
        forms, count = q.variables(scope), len(scope) // (2 * relation.dimensions)
        gauge = Overlap(count, relation.dimensions, relation.zero_ignored)
        return q.graph.gauge(gauge, forms, count**2 * q.graph.span_of(forms))

    q.forbid(overlap)


def _as_stated(problem: Problem) -> Problem:
    """Without what is only implied, and without the clauses for which a `Growth` speaks."""
    stated, clauses = problem.copy(), problem.clauses
    stated.groups = [g for g in problem.groups if not g.relation.is_implied or type(g.relation) in (Quotient, Growth)]
    growths = problem.groups_of(Growth)
    origins = np.concatenate([NOTHING, *(group.origins for group in growths)])
    reached = np.concatenate([NOTHING, *(g.scopes[:, g.scopes.shape[1] // 2 :] for g in growths)], axis=None)
    stated.clauses = clauses[
        ~(np.isin(clauses.origins, origins) & clauses.any(np.isin(atom_variables(clauses.atoms), reached)))
    ]
    return stated


def build_landscape(problem: Problem) -> Landscape | None:
    """None if the problem is too large, or has a constraint that local search does not handle."""
    problem = _as_stated(problem)
    kinds = {type(group.relation) for group in problem.groups}
    if len(problem.origins()) > MAX_CONSTRAINTS or problem.degrees().sum() > MAX_LINKS or kinds - _read.registry.keys():
        return None
    q = Quantities(problem)
    try:
        for group in problem.groups:
            for scope in group.scopes.tolist():
                _read(group.relation, scope, q)
        read_blocks(q)
        q.finish()
        return lay_out(q.graph, problem.objective and q.variable(int(problem.objective.variables[0])))
    except NoLandscape:
        return None
