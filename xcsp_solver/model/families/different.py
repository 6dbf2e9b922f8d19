"""allDifferent: on a list, on a matrix, and between lists."""

from collections.abc import Collection

import numpy as np

from xcsp_parser.constraints import AllDifferent, AllDifferentLists, AllDifferentMatrix
from xcsp_parser.terms import Term, Terms
from xcsp_solver.model.all_different import post_all_different
from xcsp_solver.model.context import Model
from xcsp_solver.model.linear import is_small
from xcsp_solver.model.registry import translates
from xcsp_solver.propagators.different.lists import DifferentLists


def _shifted_variable(model: Model, term: Term) -> tuple[int, int]:
    form = model.form(term)
    if list(form.weights.values()) == [1] and is_small(model, form):
        return next(iter(form.weights)), form.constant
    return model.variable(term), 0


def _post(model: Model, terms: Terms, excepted: Collection[int]) -> None:
    items = [_shifted_variable(model, term) for term in terms]
    post_all_different(model, [x for x, _ in items], excepted, [offset for _, offset in items])


@translates
def all_different(model: Model, c: AllDifferent) -> None:
    _post(model, c.terms, c.excepted)


@translates
def all_different_matrix(model: Model, c: AllDifferentMatrix) -> None:
    """Each row and each column is a constraint of its own, or all variables would share one weight."""
    for line in (*c.rows, *zip(*c.rows, strict=True)):
        model.net.begin_constraint(model.variables(line))
        _post(model, line, c.excepted)


@translates
def all_different_lists(model: Model, c: AllDifferentLists) -> None:
    lists = np.array([model.variables(terms) for terms in c.lists])
    for x in lists.ravel().tolist():
        model.net.request_bitset(x)
    model.net.post(DifferentLists(lists, c.excepted))
