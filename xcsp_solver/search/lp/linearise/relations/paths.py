"""One unit flows through the layers of an automaton or a diagram."""

import numpy as np

from xcsp_solver.problem.problem import Group
from xcsp_solver.problem.relations import Paths
from xcsp_solver.search.lp.linearise.sheet import SHARE, Distribution, Sheet


def linearise(sheet: Sheet, relation: Paths, group: Group) -> None:
    entries = 3 * sum(len(layer.cells) for layer in relation.layers)
    scopes = group.scopes[sheet.affords("paths", np.full(len(group.scopes), entries))]
    if not len(scopes):
        return
    nodes = sheet.equal(np.ones((len(scopes), 1), np.int64))  # what leaves each, less what arrives
    for position, (variables, layer) in enumerate(zip(scopes.T, relation.layers, strict=True), 1):
        sources, values, targets = layer.rows.T
        members, arcs = np.indices((len(scopes), len(values))).reshape(2, -1)
        is_open = sheet.domains.have(variables[members], values[arcs])
        members, arcs, shares = members[is_open], arcs[is_open], sheet.new_shares(is_open.sum())
        sheet.add(nodes[members, sources[arcs]], SHARE, shares)
        sheet.distribute(Distribution(variables, members, values[arcs], SHARE, shares))
        if position < len(relation.layers):
            nodes = sheet.equal(np.zeros((len(scopes), targets.max() + 1), np.int64))
            sheet.add(nodes[members, targets[arcs]], SHARE, shares, -1)
