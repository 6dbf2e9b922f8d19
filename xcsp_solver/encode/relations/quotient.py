"""Quotients."""

from xcsp_solver.encode.encoder import Encoder
from xcsp_solver.problem.problem import Group
from xcsp_solver.problem.relations import Quotient


def encode(enc: Encoder, relation: Quotient, group: Group) -> None:
    """The rows and products that imply it do the filtering."""
