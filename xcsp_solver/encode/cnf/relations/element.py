"""Selecting from a list of variables."""

import numpy as np

from xcsp_solver.encode.cnf.encoder import Cnf
from xcsp_solver.engine.atoms import EQ
from xcsp_solver.jit import Ints
from xcsp_solver.problem.relations import Element


def encode(cnf: Cnf, relation: Element, scopes: Ints) -> None:
    items, index, result = scopes[:, :-2], scopes[:, -2:-1], scopes[:, -1:]
    cnf.add_rows((items, result), (1, -1), EQ, 0, cnf.equal(index, relation.start + np.arange(items.shape[1])))
