"""Propagation to the fixed point of the root."""

from xcsp_solver.presolve.rule import MEDIUM, rule
from xcsp_solver.presolve.workspace import Workspace


@rule(MEDIUM)
def propagation(work: Workspace) -> int:
    work.root.propagate()
    return work.root.shrink_domains()
