"""Tasks that other constraints keep apart in pairs."""

from xcsp_solver.encode.encoder import Encoder
from xcsp_solver.encode.resources import post_implied_disjunctive
from xcsp_solver.encode.task_orders import Task
from xcsp_solver.problem.problem import Group
from xcsp_solver.problem.relations import Disjoint


def encode(enc: Encoder, relation: Disjoint, group: Group) -> None:
    for scope in enc.members(group):
        tasks = [Task.of(enc, start, length) for start, length in zip(scope[::2], scope[1::2], strict=True)]
        post_implied_disjunctive(enc, tasks, relation.precedences)
