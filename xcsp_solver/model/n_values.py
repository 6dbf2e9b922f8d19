"""Posting that a variable is the number of distinct values that some others take."""

from collections.abc import Collection, Sequence
from typing import Any

from xcsp_parser.terms import Call, Condition, Term, Variable
from xcsp_solver.engine.atoms import EQ
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.model.context import Model
from xcsp_solver.model.counts import post_count
from xcsp_solver.model.elements import union_of
from xcsp_solver.model.literals import any_of, atom_of
from xcsp_solver.model.terms import call
from xcsp_solver.propagators.counting.n_values import NValues

MAX_SPAN = 1 << 14
MAX_COMPARED = 4  # so few variables are compared with each other, when learning
USE_ATOM_BUDGET = 1_000_000


def post_n_values(model: Model, variables: Sequence[int], result: int, excepted: Collection[int] = ()) -> None:
    variables, total = list(dict.fromkeys(variables)), Condition("eq", Variable(result))
    values = union_of(model, variables)
    counted = values - ValueSet.of(excepted)
    model.net.restrict(result, ValueSet.between(counted == values, min(len(variables), counted.size)))
    listed = values.span <= MAX_SPAN
    if not (listed and all(map(model.net.request_bitset, variables))) or (
        model.learning and len(variables) <= MAX_COMPARED
    ):
        post_count(model, [model.literal(_is_new(variables, i, excepted)) for i in range(len(variables))], total)
        return
    if counted and model.learning and model.affords("uses", len(variables) * counted.size, USE_ATOM_BUDGET):
        uses = [any_of(model, [atom_of(model, x, EQ, v) for x in variables]) for v in counted.values.tolist()]
        post_count(model, uses, total)
    model.net.post(NValues(variables, result, values.low, values.high, excepted))


def _is_new(variables: Sequence[int], position: int, excepted: Collection[int]) -> Term:
    others: list[Any] = [*map(Variable, variables[:position]), *excepted]
    tests = tuple(call("ne", Variable(variables[position]), other) for other in others)
    return Call("and", tests) if len(tests) > 1 else tests[0] if tests else 1
