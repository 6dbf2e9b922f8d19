"""Tasks in one dimension share a resource of one unit. Boxes have their cumulatives stated apart."""

import numpy as np

from xcsp_solver.problem.problem import Group
from xcsp_solver.problem.relations import NoOverlap
from xcsp_solver.search.lp.linearise.relations.cumulative import write_resources
from xcsp_solver.search.lp.linearise.sheet import Sheet


def linearise(sheet: Sheet, relation: NoOverlap, group: Group) -> None:
    if relation.dimensions == 1:
        scopes = np.full((len(group.scopes), group.scopes.shape[1] // 2 * 3 + 1), sheet.one)
        scopes[:, :-1:3], scopes[:, 1::3] = group.scopes[:, ::2], group.scopes[:, 1::2]
        write_resources(sheet, scopes)
