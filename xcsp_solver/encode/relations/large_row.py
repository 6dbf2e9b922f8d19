"""Sums that may pass 62 bits."""

from xcsp_solver.encode.encoder import Encoder
from xcsp_solver.engine.atoms import GE, make_atom
from xcsp_solver.problem.problem import Group
from xcsp_solver.problem.relations import LargeRow
from xcsp_solver.propagators.linear.large import LargeSumAtMost


def encode(enc: Encoder, relation: LargeRow, group: Group) -> None:
    for *variables, guard in enc.members(group):
        weights = dict(zip(variables, relation.weights, strict=True))
        enc.net.post(LargeSumAtMost(weights, relation.limit, make_atom(guard, GE, 1)))
