"""Distances: by values, or by the two cases of the sign."""

from xcsp_solver.encode.cnf import functions
from xcsp_solver.encode.cnf.encoder import Cnf
from xcsp_solver.engine.atoms import EQ
from xcsp_solver.jit import Ints
from xcsp_solver.problem.relations import Distance

MAX_PAIRS = 4096


def encode(cnf: Cnf, relation: Distance, scopes: Ints) -> None:
    is_small = cnf.domains.sizes[scopes[:, :2]].prod(axis=1) <= MAX_PAIRS
    functions.encode(cnf, relation, scopes[is_small])
    x, y, z = scopes[~is_small].T
    is_above = cnf.f.new(len(x))
    for sign, side in ((1, is_above), (-1, is_above ^ 1)):
        cnf.add_rows((x, y, z), (sign, -sign, -1), EQ, 0, side)
    cnf.f.add(cnf.at_least(z, 0))
