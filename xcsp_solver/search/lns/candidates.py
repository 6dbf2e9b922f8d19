"""The candidate sets: which variables a neighbourhood should fix.

Fixing a variable that the others define would leave them no freedom. So the sets are guesses at the model's decisions:
the advised variables or the first array, the arrays that propagation does not derive, and the orders of tasks.
Terms of the objective that have many values are taken for penalties, and left out unless they are most of the model.
"""

from functools import partial

import numpy as np

from xcsp_solver.engine.control import backtrack_to, push_level
from xcsp_solver.engine.network import Network
from xcsp_solver.jit import Ints
from xcsp_solver.problem.roles import BRANCHABLE, DECLARED
from xcsp_solver.problem.vectors import sorted_set
from xcsp_solver.search.lns.context import Candidates, NeighbourhoodContext
from xcsp_solver.search.replay import fix_some

SMALLEST_SET = 4
MAX_ARRAYS = 50
SPARSE = 0.25


def _deciding_arrays(network: Network, values: Ints, open_variables: np.ndarray) -> Ints:
    """The arrays that propagation does not fix once the earlier ones have their values."""
    e, chosen = network.engine, np.zeros(len(open_variables), np.bool_)
    push_level(e)
    for array in network.arrays[:MAX_ARRAYS]:
        members = sorted_set(array[open_variables[array]])
        undecided = members[e.domains.column("size")[members] > 1]
        if 2 * len(undecided) > len(members):
            chosen[members] = True
        if not fix_some(e, undecided, values):
            break
    backtrack_to(e, 0)
    return np.flatnonzero(chosen)


def _raised(context: NeighbourhoodContext, variables: Ints, lows: Ints) -> Ints:
    """The variables that are above their least value in the current solution, or all if there are none."""
    raised = variables[context.values[variables] != lows]
    return raised if len(raised) else variables


def candidate_sets(context: NeighbourhoodContext) -> dict[str, Candidates]:
    """The candidate sets by name. Call it at a fixpoint of the root.

    Where few variables leave their least value, those few form a set too, since fixing them decides the most.
    """
    sets = _fixed_sets(context.network, context.values)
    lows = context.network.engine.domains.column("low")
    named: dict[str, Candidates] = {}
    for number, variables in enumerate(sets, 1):
        named[f"set {number} of {len(variables)}"] = partial(np.asarray, variables)
    for variables in sets:
        if SMALLEST_SET <= len(_raised(context, variables, lows[variables])) <= SPARSE * len(variables):
            return named | {"the raised": partial(_raised, context, variables, lows[variables])}
    return named


def _fixed_sets(network: Network, values: Ints) -> list[Ints]:
    assert network.objective_var is not None
    unfixed = network.engine.domains.column("size") > 1
    unfixed[network.objective_var.index] = False
    declared = unfixed & (network.roles == DECLARED)
    penalties = network.objective_var.terms[network.engine.domains.column("size")[network.objective_var.terms] > 2]
    if 2 * declared[penalties].sum() < declared.sum():
        declared[penalties] = False
    advised = sorted_set(np.array(network.preferred_variables, np.int64))
    first = next((array[declared[array]] for array in network.arrays if declared[array].sum() >= SMALLEST_SET), advised)
    sets = [
        advised[declared[advised]] if len(advised) else sorted_set(first),
        _deciding_arrays(network, values, declared),
        np.flatnonzero(unfixed & (network.roles == BRANCHABLE)),  # the orders of tasks, which leave their times free
    ]
    if len(sets[1]) < SMALLEST_SET:
        sets[1] = np.flatnonzero(declared)
    return list({variables.tobytes(): variables for variables in sets if len(variables) >= SMALLEST_SET}.values())
