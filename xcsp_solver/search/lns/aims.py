"""What LNS minimises: the objective, or for a while only its heaviest tiers."""

import numpy as np

from xcsp_solver.constraints.linear.posting import post_at_most
from xcsp_solver.engine.encoder import Encoder
from xcsp_solver.problem.atoms import BEYOND, LE
from xcsp_solver.problem.blocks import Rows
from xcsp_solver.problem.sums import term_ranges
from xcsp_solver.problem.value_set import ValueSet
from xcsp_solver.problem.vectors import NONE
from xcsp_solver.structure.tiers import heavy_terms


def post_aims(enc: Encoder) -> list[int]:
    """Add a variable for the total of the heaviest tier, one for the two heaviest, and so on.

    Return them in that order, and then the objective variable.
    """
    objective, aims = enc.net.objective_var, []
    assert objective is not None
    for positions in heavy_terms(enc.domains, objective.terms, objective.coefficients):
        step = np.gcd.reduce(objective.coefficients[positions])
        terms, weights = objective.terms[positions], objective.coefficients[positions] // step
        least, most = (int(ends.sum()) for ends in term_ranges(enc.domains, terms, weights))
        if 4 * max(-least, most) < BEYOND:
            aims.append(enc.net.new_variable(ValueSet.between(least, most)))
            variables, weights = np.tile(np.append(terms, aims[-1]), (2, 1)), np.outer([1, -1], np.append(weights, -1))
            rows = Rows(origins=NONE, kinds=LE, limits=0, guards=enc.true, variables=variables, weights=weights)
            post_at_most(enc, rows)
    enc.flush()
    return [*aims, objective.index]
