"""Two lists that point at each other."""

import numpy as np

from xcsp_solver.encode.cnf.encoder import Cnf
from xcsp_solver.jit import Ints
from xcsp_solver.problem.relations import Channel


def encode(cnf: Cnf, relation: Channel, scopes: Ints) -> None:
    x, y = scopes[:, : relation.count], scopes[:, relation.count :]
    forth = cnf.equal(x[..., None], relation.y_start + np.arange(y.shape[1]))
    back = cnf.equal(y[:, None], relation.x_start + np.arange(x.shape[1])[:, None])
    cnf.f.add(forth ^ 1, back)
    if x.shape == y.shape:
        cnf.f.add(forth, back ^ 1)
