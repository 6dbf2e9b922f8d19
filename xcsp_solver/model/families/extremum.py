"""minimum and maximum, and their positions."""

from xcsp_parser.constraints import Extremum, ExtremumArg
from xcsp_parser.terms import Condition, Variable
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.model.comparisons import constant_test, passing_atom
from xcsp_solver.model.context import Model
from xcsp_solver.model.elements import post_element, post_ranked_match
from xcsp_solver.model.extrema import extremum_range, post_extremum
from xcsp_solver.model.registry import translates

_BELOW, _ABOVE = ("lt", "le"), ("gt", "ge")


def _post_value(model: Model, greatest: bool, variables: list[int], condition: Condition | None) -> int:
    possible = extremum_range(model, greatest, variables)
    result = model.net.new_variable(possible) if condition is None else model.result(condition, possible)
    post_extremum(model, greatest, variables, result)
    return result


def _post_position(model: Model, c: Extremum | ExtremumArg, variables: list[int], result: int, index: int) -> None:
    post_element(model, variables, index, result, c.start_index)
    if c.rank != "any":
        reaches = Condition("ge" if c.greatest else "le", Variable(result))
        post_ranked_match(model, [passing_atom(model, x, reaches) for x in variables], index, c.start_index, c.rank)


@translates
def extremum(model: Model, c: Extremum) -> None:
    variables, condition = model.variables(c.terms), c.condition
    of_every_term, of_some_term = (_BELOW, _ABOVE) if c.greatest else (_ABOVE, _BELOW)
    if c.index is not None:
        _post_position(
            model, c, variables, _post_value(model, c.greatest, variables, condition), model.variable(c.index)
        )
    elif condition is not None and condition.operator in of_every_term:
        for x in variables:
            model.constrain(x, condition)
    elif condition is not None and condition.operator in of_some_term and constant_test(condition):
        model.net.add_clause([passing_atom(model, x, condition) for x in variables])
    else:
        _post_value(model, c.greatest, variables, condition)


@translates
def extremum_arg(model: Model, c: ExtremumArg) -> None:
    variables = model.variables(c.terms)
    index = model.result(c.condition, ValueSet.between(c.start_index, c.start_index + len(variables) - 1))
    _post_position(model, c, variables, _post_value(model, c.greatest, variables, None), index)
