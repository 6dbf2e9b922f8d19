"""Posting result = max(variables) or min(variables)."""

from collections.abc import Sequence

from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.model.context import Model
from xcsp_solver.model.relaxation.notes import Linear
from xcsp_solver.model.terms import Form
from xcsp_solver.propagators.extremum import Extremum


def extremum_range(model: Model, greatest: bool, variables: Sequence[int]) -> ValueSet:
    pick = max if greatest else min
    domains = [model.domain(x) for x in variables]
    return ValueSet.between(pick(domain.low for domain in domains), pick(domain.high for domain in domains))


def post_extremum(model: Model, greatest: bool, variables: Sequence[int], result: int) -> None:
    model.net.restrict(result, extremum_range(model, greatest, variables))
    model.net.post(Extremum(greatest, list(dict.fromkeys(variables)), result))
    if model.notes:
        sign = 1 if greatest else -1
        model.notes.linear += [Linear(Form({x: sign, result: -sign}, 0)) for x in variables if x != result]
