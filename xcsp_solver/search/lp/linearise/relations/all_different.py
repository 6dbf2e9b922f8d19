"""Each value has one taker at most, where values have atoms. Elsewhere, cuts keep the sums of variables apart."""

from functools import partial

import numpy as np

from xcsp_solver.engine.vectors import distinct_rows
from xcsp_solver.problem.problem import Group
from xcsp_solver.problem.relations import AllDifferent, union_of
from xcsp_solver.search.lp.cuts.different import Different
from xcsp_solver.search.lp.linearise.sheet import ATOM, MAX_SPREAD, OPEN, VALUE, Request, Sheet
from xcsp_solver.search.lp.linearise.values import value_atoms

FOLLOWS = True
MAX_SEPARATORS = 500


def linearise(sheet: Sheet, relation: AllDifferent, group: Group) -> None:
    offsets, sizes = np.array(relation.offsets, np.int64), sheet.domains.sizes[group.scopes]
    is_spread = (sheet.are_listed(group.scopes).mean(axis=1) >= 0.5) & (sizes.max(axis=1) <= MAX_SPREAD)
    is_spread[is_spread] = sheet.affords("different values", sizes[is_spread].sum(axis=1))
    positions, values, atoms = value_atoms(sheet, group.scopes[is_spread].ravel())
    members, values = positions // len(offsets), values + offsets[positions % len(offsets)]
    is_counted = ~np.isin(values, [value for value in relation.excepted if abs(value) < 2**63])
    members, values, atoms = members[is_counted], values[is_counted], atoms[is_counted]
    firsts, classes = distinct_rows(np.column_stack([members, values]))
    is_permutation = (np.bincount(members[firsts]) == len(offsets)) & (not relation.excepted)
    sheet.add(sheet.rows(np.where(is_permutation[members[firsts]], 1, -OPEN), 1)[classes], ATOM, atoms)

    if relation.excepted or offsets.any():
        return
    for scope in group.scopes[~is_spread & sheet.are_modest(group.scopes)]:
        allowed = union_of([sheet.domains[x] for x in scope.tolist()])
        if allowed.size >= len(scope) and len(sheet.requests) < MAX_SEPARATORS:
            sheet.requests.append(Request(partial(Different, allowed), VALUE, scope))
