"""The energy of tasks enters through cuts."""

from functools import partial

import numpy as np

from xcsp_solver.jit import Ints
from xcsp_solver.problem.problem import Group
from xcsp_solver.problem.relations import Cumulative
from xcsp_solver.search.lp.cuts.completion import CompletionTimes
from xcsp_solver.search.lp.cuts.energy import Energy
from xcsp_solver.search.lp.linearise.sheet import VALUE, Request, Sheet

ENTRIES_PER_TASK = 50  # more than it takes, since separating is quadratic


def write_resources(sheet: Sheet, scopes: Ints) -> None:
    """With the scopes of `Cumulative`."""
    domains, count = sheet.domains, scopes.shape[1] // 3
    scopes = scopes[sheet.are_modest(scopes) & (domains.lows[scopes[:, 1:-1:3]] >= 0).all(axis=1)]
    for scope in scopes[sheet.affords("tasks", np.full(len(scopes), ENTRIES_PER_TASK * count))]:
        sheet.requests.append(Request(partial(CompletionTimes, count), VALUE, scope))
        if max(domains.sizes[scope[1::3]].max(), domains.sizes[scope[2::3]].max(), domains.sizes[scope[-1]]) > 1:
            sheet.requests.append(Request(partial(Energy, count), VALUE, scope))


def linearise(sheet: Sheet, relation: Cumulative, group: Group) -> None:
    write_resources(sheet, group.scopes)
