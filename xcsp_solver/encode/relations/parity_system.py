"""Systems of parities."""

from xcsp_solver.encode.encoder import Encoder
from xcsp_solver.problem.problem import Group
from xcsp_solver.problem.relations import ParitySystem
from xcsp_solver.propagators.gauss_jordan import GaussJordan


def encode(enc: Encoder, relation: ParitySystem, group: Group) -> None:
    for scope in enc.members(group):
        enc.net.post(GaussJordan(scope, relation.highs, relation.rows))
