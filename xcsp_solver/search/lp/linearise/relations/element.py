"""The result lies within the bounds of the chosen item, and equals it."""

import numpy as np

from xcsp_solver.engine.atoms import EQ
from xcsp_solver.engine.state import NONE
from xcsp_solver.jit import Ints
from xcsp_solver.problem.blocks import Rows
from xcsp_solver.problem.problem import Group
from xcsp_solver.problem.relations import Element
from xcsp_solver.search.lp.linearise.blocks import write_guarded
from xcsp_solver.search.lp.linearise.sheet import ATOM, VALUE, Sheet
from xcsp_solver.search.lp.linearise.values import value_atoms

ENTRIES_PER_ITEM = 20  # more than it takes, since such rows are weak


def write_choice(sheet: Sheet, results: Ints, members: Ints, atoms: Ints, lows: Ints, highs: Ints) -> None:
    """One atom of each member is true, and the result lies between that one's low and high."""
    for sign, ends in ((-1, lows), (1, highs)):
        rows = sheet.at_most(np.zeros_like(results))
        sheet.add(rows, VALUE, results, sign)
        sheet.add(rows[members], ATOM, atoms, -sign * ends)


def linearise(sheet: Sheet, relation: Element, group: Group) -> None:
    scopes, domains = group.scopes[sheet.are_modest(group.scopes)], sheet.domains
    scopes = scopes[sheet.affords("elements", ENTRIES_PER_ITEM * domains.sizes[scopes[:, -2]])]
    members, indexes, atoms = value_atoms(sheet, scopes[:, -2])
    items, results = scopes[members, indexes - relation.start], scopes[:, -1]
    write_choice(sheet, results, members, atoms, domains.lows[items], domains.highs[items])
    pairs = np.column_stack([items, results[members]])
    write_guarded(sheet, Rows(origins=NONE, variables=pairs, weights=[1, -1], kinds=EQ, limits=0, guards=atoms))
