"""allDifferent."""

from xcsp_solver.encode.different import post_all_different
from xcsp_solver.encode.encoder import Encoder
from xcsp_solver.problem.problem import Group
from xcsp_solver.problem.relations import AllDifferent


def encode(enc: Encoder, relation: AllDifferent, group: Group) -> None:
    for scope in enc.members(group):
        post_all_different(enc, scope, relation)
