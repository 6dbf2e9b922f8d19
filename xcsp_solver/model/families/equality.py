"""allEqual and instantiation."""

from collections.abc import Sequence

from xcsp_parser.constraints import AllEqual, AllEqualLists, Instantiation
from xcsp_parser.terms import Call, Variable
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.model.context import Model
from xcsp_solver.model.elements import union_of
from xcsp_solver.model.registry import translates


def _post_equal(model: Model, variables: Sequence[int]) -> None:
    hub, *others = map(Variable, dict.fromkeys(variables))
    for other in others:
        model.require(Call("eq", (hub, other)))


@translates
def all_equal(model: Model, c: AllEqual) -> None:
    variables = model.variables(c.terms)
    if not c.excepted:
        _post_equal(model, variables)
    elif others := union_of(model, variables) - ValueSet.of(c.excepted):
        common, excepted = Variable(model.net.new_variable(others)), Call("set", tuple(sorted(c.excepted)))
        for x in map(Variable, dict.fromkeys(variables)):
            model.require(Call("or", (Call("in", (x, excepted)), Call("eq", (x, common)))))


@translates
def all_equal_lists(model: Model, c: AllEqualLists) -> None:
    for column in zip(*c.lists, strict=True):
        _post_equal(model, model.variables(column))


@translates
def instantiation(model: Model, c: Instantiation) -> None:
    for x, value in zip(model.variables(c.terms), c.values, strict=True):
        model.net.restrict(x, ValueSet.between(value, value))
