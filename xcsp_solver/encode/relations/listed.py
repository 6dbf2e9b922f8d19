"""Tables."""

from xcsp_solver.encode.encoder import Encoder
from xcsp_solver.encode.tables import post_any_tables
from xcsp_solver.problem.problem import Group
from xcsp_solver.problem.relations import Listed


def encode(enc: Encoder, relation: Listed, group: Group) -> None:
    post_any_tables(enc, group.scopes, relation.table, group.origins)
