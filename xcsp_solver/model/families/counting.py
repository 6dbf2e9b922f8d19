"""count, nValues and cardinality."""

from collections.abc import Sequence

from xcsp_parser.constraints import Cardinality, Count, NValues
from xcsp_parser.terms import Call, Condition, Interval, Term, Terms, Variable
from xcsp_solver.engine.atoms import NE, make_atom
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.model.all_different import post_all_different
from xcsp_solver.model.conditions import passing_values
from xcsp_solver.model.context import Model
from xcsp_solver.model.counts import post_count
from xcsp_solver.model.elements import union_of
from xcsp_solver.model.literals import add_clause, membership
from xcsp_solver.model.n_values import post_n_values
from xcsp_solver.model.registry import translates
from xcsp_solver.model.terms import call

MAX_VALUES_AS_CLAUSES = 32  # for "not all equal"
MAX_EXCEPTED = 8


def _constants(model: Model, terms: Terms) -> list[int] | None:
    forms = [model.form(term) for term in terms]
    return None if any(form.weights for form in forms) else [form.constant for form in forms]


def _matches(model: Model, terms: Terms, values: Terms) -> list[int]:
    """For each term, the atom that says it takes one of the values."""
    constants = _constants(model, values)
    if constants is None:
        return [model.literal(call("in", term, Call("set", values))) for term in terms]
    members = ValueSet.of(constants)
    return [
        model.literal(call("eq", term, members.low))
        if type(term) is Call and members.size == 1
        else membership(model, model.variable(term), members)
        for term in terms
    ]


@translates
def count(model: Model, c: Count) -> None:
    post_count(model, _matches(model, c.terms, c.values), c.condition)


@translates
def n_values(model: Model, c: NValues) -> None:
    variables = list(dict.fromkeys(model.variables(c.terms)))
    possible, values = ValueSet.between(not c.excepted, len(variables)), union_of(model, variables)
    allowed = None if c.excepted else passing_values(c.condition, possible)
    small = values.size <= MAX_VALUES_AS_CLAUSES
    if allowed == ValueSet.between(len(variables), len(variables)):
        post_all_different(model, variables)
    elif allowed == ValueSet.between(2, len(variables)) and small:
        for value in values.values.tolist():
            model.net.add_clause([make_atom(x, NE, value) for x in variables])
    else:
        post_n_values(model, variables, model.result(c.condition, possible), c.excepted)


@translates
def cardinality(model: Model, c: Cardinality) -> None:
    """One count for each value, tied together by their sum."""
    variables, values = model.variables(c.terms), _constants(model, c.values)
    terms = tuple(map(Variable, variables))
    for atom in _matches(model, terms, c.values) if c.closed else ():
        add_clause(model, [atom])
    totals = [_total(model, occurs, len(variables)) for occurs in c.occurs]
    if values is not None and len(set(values)) == len(values):
        others = union_of(model, variables) - ValueSet.of(values)
        model.linear(totals, [1] * len(totals), Condition("le" if others else "eq", len(variables)))
        _post_matching(model, variables, others, values, totals)
    for value, total in zip(c.values, totals, strict=True):
        domain = model.domain(total)
        condition = Condition("eq", domain.low if domain.size == 1 else Variable(total))
        post_count(model, _matches(model, terms, (value,)), condition)


def _total(model: Model, occurs: Term | Interval, most: int) -> int:
    condition = Condition("in" if isinstance(occurs, Interval) else "eq", occurs)
    return model.result(condition, ValueSet.between(0, most))


def _post_matching(
    model: Model, variables: list[int], others: ValueSet, values: list[int], totals: Sequence[int]
) -> None:
    """If most values can be taken once only, they form an allDifferent."""
    repeatable = others | ValueSet.of(
        v for v, total in zip(values, totals, strict=True) if model.domain(total).high > 1
    )
    if repeatable.size <= min(MAX_EXCEPTED, len(values) // 4):
        post_all_different(model, variables, repeatable.values.tolist() if repeatable else ())
