"""sum, knapsack and flow."""

from collections.abc import Sequence

from xcsp_parser.constraints import Flow, Knapsack, Sum
from xcsp_parser.terms import Condition, Term
from xcsp_solver.engine.network import TooLarge
from xcsp_solver.model.context import Model
from xcsp_solver.model.registry import translates
from xcsp_solver.model.relations import enforce_form
from xcsp_solver.model.terms import call, combine


def _post_sum(model: Model, terms: Sequence[Term], coefficients: Sequence[Term], condition: Condition) -> None:
    try:
        parts = [
            (factor, model.form(term)) if type(factor) is int else (1, model.form(call("mul", term, factor)))
            for term, factor in zip(terms, coefficients, strict=True)
        ]
        enforce_form(model, combine(parts), condition)
    except TooLarge:  # a predicate can saturate
        products = (call("mul", *pair) for pair in zip(terms, coefficients, strict=True))
        model.require(model.passes(call("add", 0, *products), condition))


@translates
def translate_sum(model: Model, c: Sum) -> None:
    _post_sum(model, c.terms, c.coefficients, c.condition)


@translates
def translate_knapsack(model: Model, c: Knapsack) -> None:
    _post_sum(model, c.terms, c.weights, c.weight_condition)
    _post_sum(model, c.terms, c.profits, c.profit_condition)


@translates
def translate_flow(model: Model, c: Flow) -> None:
    first = min(map(min, c.arcs))
    incident: list[tuple[list[Term], list[int]]] = [([], []) for _ in c.balance]
    for term, arc in zip(c.terms, c.arcs, strict=True):
        for node, direction in zip(arc, (1, -1), strict=True):
            incident[node - first][0].append(term)
            incident[node - first][1].append(direction)
    for (terms, directions), balance in zip(incident, c.balance, strict=True):
        _post_sum(model, terms, directions, Condition("eq", balance))
    if c.weights is not None and c.condition is not None:
        _post_sum(model, c.terms, c.weights, c.condition)
