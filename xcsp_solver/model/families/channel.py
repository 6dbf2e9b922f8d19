"""channel, on one list, on two, and between 0/1 variables and a position."""

import numpy as np

from xcsp_parser.constraints import Channel, ChannelLists, ChannelValue
from xcsp_solver.engine.atoms import EQ, NE, make_atoms, negations
from xcsp_solver.model.all_different import post_all_different
from xcsp_solver.model.context import Model
from xcsp_solver.model.elements import confine_index
from xcsp_solver.model.registry import translates
from xcsp_solver.propagators import channel

CLAUSE_BUDGET = 200_000  # the propagator gives the same reasons, a little more slowly


def _encode_pointing(model: Model, sources: list[int], targets: list[int], start: int, target_start: int) -> None:
    i, j = np.indices((len(sources), len(targets))).reshape(2, -1)
    elsewhere = make_atoms(np.take(sources, i), NE, j + target_start)
    model.net.add_clauses(np.column_stack([elsewhere, make_atoms(np.take(targets, j), EQ, i + start)]))


def _post_inverse(model: Model, x: list[int], y: list[int], x_start: int, y_start: int) -> None:
    both_ways = len(x) == len(y) and (x, x_start) != (y, y_start)
    for variable in x:
        confine_index(model, variable, y_start, len(y))
    for variable in y if both_ways else ():
        confine_index(model, variable, x_start, len(x))
    if model.learning and model.affords("channel clauses", (1 + both_ways) * len(x) * len(y), CLAUSE_BUDGET):
        _encode_pointing(model, x, y, x_start, y_start)
        if both_ways:
            _encode_pointing(model, y, x, y_start, x_start)
    else:
        model.net.post(channel.Channel(x, y, x_start, y_start))
    if not model.learning or len(set(x)) < len(x):
        post_all_different(model, x)


@translates
def involution(model: Model, c: Channel) -> None:
    variables = model.variables(c.terms)
    _post_inverse(model, variables, variables, c.start_index, c.start_index)


@translates
def inverse(model: Model, c: ChannelLists) -> None:
    _post_inverse(model, model.variables(c.first), model.variables(c.second), c.first_start, c.second_start)


@translates
def position_of_one(model: Model, c: ChannelValue) -> None:
    flags, index = np.array(model.variables(c.terms), np.int64), model.variable(c.value)
    confine_index(model, index, c.start_index, len(flags))
    raised, selected = make_atoms(flags, EQ, 1), make_atoms(index, EQ, np.arange(len(flags)) + c.start_index)
    model.net.add_clauses(np.column_stack([negations(raised), selected]))
    model.net.add_clauses(np.column_stack([negations(selected), raised]))
