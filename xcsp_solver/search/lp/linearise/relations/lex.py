"""The order of the first pair."""

import numpy as np

from xcsp_solver.problem.problem import Group
from xcsp_solver.problem.relations import Lex
from xcsp_solver.search.lp.linearise.sheet import VALUE, Sheet


def linearise(sheet: Sheet, relation: Lex, group: Group) -> None:
    pairs = group.scopes[:, [0, group.scopes.shape[1] // 2]]
    sheet.add(sheet.at_most(np.zeros((len(pairs), 1), np.int64)), VALUE, pairs, [1, -1])
