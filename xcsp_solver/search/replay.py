"""Working out the auxiliary variables of a solution that another search has found."""

import numpy as np

from xcsp_solver.engine.control import backtrack_to, push_level, settle
from xcsp_solver.engine.network import UNUSED, Network
from xcsp_solver.engine.pruning import fix
from xcsp_solver.engine.state import DECISION, NO_HINT, Engine
from xcsp_solver.jit import Bytes, Ints, entry


@entry
def _fix_all(e: Engine, variables: Ints, values: Ints, count: int) -> bool:
    e.cause = DECISION
    for i in range(count):
        if not fix(e, variables[i], values[i], NO_HINT):
            return False
    return True


def fixed_values(e: Engine) -> tuple[Ints, Bytes]:
    """Each variable's value, and whether it has one."""
    return e.domains.column("low").copy(), (e.domains.column("size") == 1).astype(np.int8)


def replay(network: Network, values: Ints) -> tuple[Ints, Bytes] | None:
    """At a fixpoint of the root: `fixed_values` under a solution, or None if the root has ruled it out."""
    e = network.engine
    used = np.flatnonzero(network.roles[: len(values)] != UNUSED)
    push_level(e)
    outcome = fixed_values(e) if _fix_all(e, used, values[used], len(used)) and settle(e) else None
    backtrack_to(e, 0)
    return outcome
