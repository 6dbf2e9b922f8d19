"""One network for all that presolve learns by propagation.

It is built once. The problem's later solutions all extend to solutions of it, so what it rules out stays ruled out.
"""

import numpy as np

from xcsp_solver.encode.network import encode_constraints, finished
from xcsp_solver.engine.atoms import GE, LE
from xcsp_solver.engine.control import current_values, impose, run_propagation
from xcsp_solver.engine.network import UNUSED, Unsatisfiable
from xcsp_solver.engine.propagation import CONFLICT, CONSISTENT
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.problem.problem import Problem

MAX_HOLED_DOMAINS = 3000  # that are read back at a time, the smallest first; a search finds the others again
PROPAGATION_WORK = 40_000_000  # over all the calls


class Root:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.count = problem, len(problem.domains)
        self.network = finished(encode_constraints(problem, learning=False))
        self.engine, self.work_left = self.network.engine, PROPAGATION_WORK

    def live(self) -> np.ndarray:
        """For each of the problem's variables that it has, whether both still use it."""
        return (
            np.maximum(np.array(self.problem.roles[: self.count], np.int8), self.network.roles[: self.count]) != UNUSED
        )

    def propagate(self) -> bool:
        """With the problem's bounds as they are now. False if the work ran out before the fixed point."""
        e, domains, live = self.engine, self.problem.domains, self.live()
        for kind, bounds, column in ((GE, domains.lows, "low"), (LE, domains.highs, "high")):
            gains = (bounds[: self.count] - e.domains.column(column)[: self.count]) * (1 if kind == GE else -1)
            if not all(impose(e, x, kind, int(bounds[x])) for x in np.flatnonzero(live & (gains > 0)).tolist()):
                raise Unsatisfiable
        start, e.work_limit = e.work, e.work + self.work_left
        outcome = run_propagation(e)
        self.work_left -= e.work - start
        if outcome == CONFLICT:
            raise Unsatisfiable
        return outcome == CONSISTENT

    def shrink_domains(self) -> int:
        """To those of the network. Returns how many did."""
        domains, live, before = self.problem.domains, np.flatnonzero(self.live()), self.problem.domains.changes
        lows, highs, sizes = (self.engine.domains.column(name)[live] for name in ("low", "high", "size"))
        has_holes = (sizes <= highs - lows) & (sizes < domains.sizes[live])
        known: dict[bytes, ValueSet] = {}
        for x in live[has_holes][np.argsort(sizes[has_holes], kind="stable")[:MAX_HOLED_DOMAINS]].tolist():
            values = current_values(self.engine, x)
            if (key := values.tobytes()) not in known:
                known[key] = ValueSet.of(values)
            domains.restrict(x, known[key])
        domains.restrict_bounds(live, lows, highs)
        return domains.changes - before
