"""The loads of bins."""

from xcsp_solver.encode.encoder import Encoder
from xcsp_solver.problem.problem import Group
from xcsp_solver.problem.relations import BinPacking
from xcsp_solver.propagators import bin_packing


def encode(enc: Encoder, relation: BinPacking, group: Group) -> None:
    count, knapsack = len(relation.sizes), not enc.learning
    enc.request_bitsets(group.scopes[:, :count])
    for scope in enc.members(group):
        enc.net.post(bin_packing.BinPacking(scope[:count], relation.sizes, scope[count:], relation.start, knapsack))
