"""A distance is at least either difference."""

import numpy as np

from xcsp_solver.problem.problem import Group
from xcsp_solver.problem.relations import Distance
from xcsp_solver.search.lp.linearise.sheet import VALUE, Sheet


def linearise(sheet: Sheet, relation: Distance, group: Group) -> None:
    scopes = group.scopes[sheet.affords("distances", np.full(len(group.scopes), 6))]
    for sign in (1, -1):
        sheet.add(sheet.at_most(np.zeros((len(scopes), 1), np.int64)), VALUE, scopes, [sign, -sign, -1])
