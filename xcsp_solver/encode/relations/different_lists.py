"""allDifferent between lists."""

import numpy as np

from xcsp_solver.encode.encoder import Encoder
from xcsp_solver.problem.problem import Group
from xcsp_solver.problem.relations import DifferentLists
from xcsp_solver.propagators.different import lists


def encode(enc: Encoder, relation: DifferentLists, group: Group) -> None:
    enc.request_bitsets(group.scopes)
    for scope in enc.members(group):
        enc.net.post(lists.DifferentLists(np.reshape(scope, (-1, relation.width)), relation.excepted))
