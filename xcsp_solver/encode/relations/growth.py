"""The growth of ranks under `precedence`."""

from xcsp_solver.encode.encoder import Encoder
from xcsp_solver.problem.problem import Group
from xcsp_solver.problem.relations import Growth


def encode(enc: Encoder, relation: Growth, group: Group) -> None:
    """The clauses that imply it do the filtering."""
