"""The tasks of a resource that all precede a time, or all follow it."""

from xcsp_solver.encode.encoder import Encoder
from xcsp_solver.encode.resources import LONGEST_ENERGY_REST
from xcsp_solver.problem.problem import Group
from xcsp_solver.problem.relations import Workload
from xcsp_solver.propagators.scheduling import workload


def encode(enc: Encoder, relation: Workload, group: Group) -> None:
    for *items, limit, time in enc.members(group):
        enc.net.post(workload.Workload(items, limit, time, relation.lag, relation.sign, LONGEST_ENERGY_REST))
