"""Selecting from a list of integers."""

from xcsp_solver.encode.encoder import Encoder
from xcsp_solver.encode.lookups import post_lookups
from xcsp_solver.problem.problem import Group
from xcsp_solver.problem.relations import Lookup


def encode(enc: Encoder, relation: Lookup, group: Group) -> None:
    post_lookups(enc, relation, group)
