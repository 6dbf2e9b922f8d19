"""The result is beyond each operand. Where their values have atoms, it takes a value only if one of them does."""

import numpy as np

from xcsp_solver.problem.problem import Group
from xcsp_solver.problem.relations import Extremum
from xcsp_solver.search.lp.linearise.sheet import ATOM, MAX_SPREAD, VALUE, Sheet
from xcsp_solver.search.lp.linearise.values import places_among, value_atoms

FOLLOWS = True


def linearise(sheet: Sheet, relation: Extremum, group: Group) -> None:
    scopes, domains, sign = group.scopes, sheet.domains, 1 if relation.greatest else -1
    operands, results = scopes[:, :-1], scopes[:, -1]
    rows = sheet.at_most(np.zeros_like(operands))
    sheet.add(rows, VALUE, operands, sign)
    sheet.add(rows, VALUE, results[:, None], -sign)
    # Past the bound that one operand ensures, the result gains no more than all the operands together.
    small = scopes[sheet.are_modest(scopes)]
    ends = sign * (domains.lows if relation.greatest else domains.highs)[small[:, :-1]]
    rows = sheet.at_most(ends.max(axis=1) - ends.sum(axis=1))
    sheet.add(rows[:, None], VALUE, small, sign * np.append(np.full(operands.shape[1], -1), 1))

    scopes = scopes[sheet.are_listed(operands).all(axis=1) & (domains.sizes[results] <= MAX_SPREAD)]
    scopes = scopes[sheet.affords("extrema", domains.sizes[scopes].sum(axis=1))]
    members, values, atoms = value_atoms(sheet, scopes[:, -1])
    rows = sheet.at_most(np.zeros_like(atoms))
    sheet.add(rows, ATOM, atoms)
    positions, taken, takers = value_atoms(sheet, scopes[:, :-1].ravel())
    places, found = places_among((members, values), (positions // operands.shape[1], taken))
    sheet.add(rows[places], ATOM, takers[found], -1)
