"""Turning a problem into a network of propagators and clauses.

Each relation posts itself. The problem's linear rows, counts, gates and clauses are posted a block at a time.
"""

import numpy as np

from xcsp_solver.constraints.count.posting import encode_counts
from xcsp_solver.constraints.gate.posting import encode_gates
from xcsp_solver.constraints.linear.chains import tighten_along_chains
from xcsp_solver.constraints.linear.posting import encode_orders, encode_rows
from xcsp_solver.engine.encoder import Encoder
from xcsp_solver.engine.network import Network, ObjectiveVariable
from xcsp_solver.engine.supply import HasPropagators
from xcsp_solver.problem.atoms import BEYOND
from xcsp_solver.problem.forms import magnitude_of
from xcsp_solver.problem.problem import Problem
from xcsp_solver.problem.sums import opposite_rows
from xcsp_solver.problem.totals import objective_terms
from xcsp_solver.problem.vectors import NONE


def encode_constraints(problem: Problem, learning: bool) -> Encoder:
    """Post all the constraints of a problem in normal form. With `learning`, choose by their explanations."""
    enc, opposites = Encoder(problem, learning), opposite_rows(problem)
    tighten_along_chains(problem, enc.domains)
    ordered = encode_orders(enc, opposites)  # first, so that `noOverlap` shares them
    for group in problem.groups:
        if isinstance(group.relation, HasPropagators):
            group.relation.post(enc, group)
        elif not group.relation.is_implied:
            raise TypeError(f"{type(group.relation).__name__} has no propagators")
    encode_rows(enc, opposites, ordered)  # now that it is known which variables have a bitset
    encode_counts(enc)
    encode_gates(enc)
    enc.add_clauses(problem.clauses)
    enc.flush()
    enc.net.constraint = NONE
    return enc


def encode_objective(enc: Encoder) -> None:
    """Tell the network its objective variable, and when learning, the terms that add up to it.

    The problem's objective must be one variable.
    """
    if (objective := enc.problem.objective) is None:
        return
    variable = int(objective.variables[0])
    objective_var = enc.net.objective_var = ObjectiveVariable(
        variable, objective.sign, objective.offset, objective.saturation, objective.line
    )
    if not enc.learning or objective.saturation < BEYOND:
        return
    total = enc.memo(objective_terms, enc.problem)[0]
    if len(total.weights) > 1 and magnitude_of(enc.domains, total) < BEYOND:
        objective_var.terms, objective_var.coefficients = np.array(list(total.weights.items()), np.int64).T.copy()
        objective_var.constant = total.constant


def build_network(enc: Encoder) -> Network:
    """Build the network, once everything is posted."""
    enc.once.clear()
    network = enc.net.build()
    network.preferred_variables, network.arrays = tuple(enc.problem.preferred.tolist()), enc.problem.arrays
    return network
