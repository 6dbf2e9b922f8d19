"""Which places in the scope of a relation can be exchanged. By default none can."""

from dataclasses import dataclass
from functools import singledispatch

import numpy as np

from xcsp_solver.jit import Ints
from xcsp_solver.problem import relations
from xcsp_solver.problem.problem import Group

NUMERIC = -1


@dataclass
class Seats:
    """Each array has a cell for each place."""

    roles: Ints  # places of one role can be exchanged
    families: Ints  # the variables of a family are only compared with each other; else NUMERIC
    is_indexed: np.ndarray  # place i belongs to value `first_key + i` of the variable at place `index`
    index: int = 0
    first_key: int = 0
    tuples: Ints | None = None  # the places of a tuple, such as a task, move together


def seats_of(group: Group) -> Seats:
    arity = group.scopes.shape[1]
    seats = Seats(np.arange(arity), np.full(arity, NUMERIC), np.zeros(arity, np.bool_))
    _loosen(group.relation, seats)
    return seats


@singledispatch
def _loosen(relation: relations.Relation, seats: Seats) -> None:
    pass


@_loosen.register
def _all_different(relation: relations.AllDifferent, seats: Seats) -> None:
    seats.roles[:] = relation.offsets
    if not (relation.excepted or any(relation.offsets)):
        seats.families[:] = 0


@_loosen.register
def _commutative(relation: relations.Extremum | relations.Product | relations.Distance, seats: Seats) -> None:
    seats.roles[:-1] = 0


@_loosen.register
def _n_values(relation: relations.NValues, seats: Seats) -> None:
    seats.roles[:-1], seats.families[:-1] = 0, NUMERIC if relation.excepted else 0


@_loosen.register
def _element(relation: relations.Element, seats: Seats) -> None:
    seats.roles[:-2], seats.families[:], seats.families[-2], seats.is_indexed[:-2] = 0, 0, 1, True
    seats.index, seats.first_key = -2, relation.start


@_loosen.register
def _bin_packing(relation: relations.BinPacking, seats: Seats) -> None:
    count = len(relation.sizes)
    seats.roles[:count], seats.roles[count:], seats.families[:count] = relation.sizes, 0, 0
    seats.is_indexed[count:], seats.first_key = True, relation.start - count


@_loosen.register
def _no_overlap(relation: relations.NoOverlap, seats: Seats) -> None:
    seats.tuples, seats.roles = np.divmod(seats.roles, 2 * relation.dimensions)


@_loosen.register
def _cumulative(relation: relations.Cumulative, seats: Seats) -> None:
    seats.tuples, seats.roles = np.divmod(seats.roles, 3)
    seats.roles[-1] = 3


@_loosen.register
def _different_lists(relation: relations.DifferentLists, seats: Seats) -> None:
    seats.tuples, seats.roles = np.divmod(seats.roles, relation.width)
