"""Circuits."""

from xcsp_solver.encode.encoder import Encoder
from xcsp_solver.problem.problem import Group
from xcsp_solver.problem.relations import Circuit
from xcsp_solver.propagators.circuit.connectivity import Connectivity
from xcsp_solver.propagators.circuit.subtours import Subtours


def encode(enc: Encoder, relation: Circuit, group: Group) -> None:
    enc.request_bitsets(group.scopes)
    for successors in enc.members(group):
        enc.net.post(Subtours(successors, relation.start))
        enc.net.post(Connectivity(successors, relation.start))
