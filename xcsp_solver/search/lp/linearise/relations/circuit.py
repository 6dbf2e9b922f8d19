"""An atom for each arc. The degrees come from `allDifferent`, and the subtours are cut."""

from functools import partial

import numpy as np

from xcsp_solver.problem.problem import Group
from xcsp_solver.problem.relations import Circuit
from xcsp_solver.search.lp.cuts.subtours import Subtours
from xcsp_solver.search.lp.linearise.sheet import ATOM, Request, Sheet
from xcsp_solver.search.lp.linearise.values import value_atoms


def linearise(sheet: Sheet, relation: Circuit, group: Group) -> None:
    count = group.scopes.shape[1]
    for successors in group.scopes[sheet.affords("circuits", np.full(len(group.scopes), count * count))]:
        tails, heads, atoms = value_atoms(sheet, successors)
        sheet.listings[successors] = 2
        sheet.requests.append(Request(partial(Subtours, count, tails, heads - relation.start), ATOM, atoms))
