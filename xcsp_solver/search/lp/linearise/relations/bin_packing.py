"""Each load is the sum of the sizes in its bin."""

import numpy as np

from xcsp_solver.problem.problem import Group
from xcsp_solver.problem.relations import BinPacking
from xcsp_solver.search.lp.linearise.sheet import ATOM, VALUE, Sheet
from xcsp_solver.search.lp.linearise.values import value_atoms


def linearise(sheet: Sheet, relation: BinPacking, group: Group) -> None:
    count = len(relation.sizes)
    scopes = group.scopes[sheet.affords("bins", sheet.domains.sizes[group.scopes[:, :count]].sum(axis=1))]
    rows = sheet.equal(np.zeros_like(scopes[:, count:]))
    sheet.add(rows, VALUE, scopes[:, count:], -1)
    positions, bins, atoms = value_atoms(sheet, scopes[:, :count].ravel())
    members, items = np.divmod(positions, count)
    sheet.add(rows[members, bins - relation.start], ATOM, atoms, np.array(relation.sizes)[items])
