"""Minima and maxima."""

from xcsp_solver.encode.encoder import Encoder
from xcsp_solver.problem.problem import Group
from xcsp_solver.problem.relations import Extremum
from xcsp_solver.propagators import extremum


def encode(enc: Encoder, relation: Extremum, group: Group) -> None:
    for *variables, result in enc.members(group):
        enc.net.post(extremum.Extremum(relation.greatest, list(dict.fromkeys(variables)), result))
