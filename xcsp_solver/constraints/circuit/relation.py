"""The relation of `circuit`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from xcsp_solver.cnf.supply import HasClauses
from xcsp_solver.engine.supply import HasPropagators
from xcsp_solver.jit import Ints
from xcsp_solver.local.supply import HasViolation
from xcsp_solver.lp.supply import HasRows
from xcsp_solver.problem.relation import Relation
from xcsp_solver.structure.supply import HasRoute

if TYPE_CHECKING:
    from xcsp_solver.cnf.encoder import Cnf
    from xcsp_solver.engine.encoder import Encoder
    from xcsp_solver.local.quantities import Quantities
    from xcsp_solver.lp.linearise.builder import LpBuilder
    from xcsp_solver.problem.problem import Group

FEWEST_THROTTLED, NODES_PER_PAUSE = 500, 20  # a test of connectivity reads every node, and `Subtours` can do without


@dataclass(frozen=True)
class Circuit(Relation, HasRoute, HasPropagators, HasClauses, HasRows, HasViolation):
    """The successors form at most one cycle, besides loops. That they differ, and do not all loop, is stated apart."""

    start: int  # the value that stands for the first node

    def post(self, enc: "Encoder", group: "Group") -> None:
        from xcsp_solver.constraints.circuit.connectivity import Connectivity
        from xcsp_solver.constraints.circuit.subtours import Subtours

        enc.request_bitsets(group.scopes)
        count = group.scopes.shape[1]
        longest_pause = count // NODES_PER_PAUSE if count >= FEWEST_THROTTLED else 0
        for successors in enc.members(group):
            enc.net.post(Subtours(successors, self.start))
            enc.net.post(Connectivity(successors, self.start, longest_pause))

    def write_clauses(self, cnf: "Cnf", scopes: Ints) -> None:
        from xcsp_solver.constraints.circuit.clauses import write_clauses

        write_clauses(cnf, scopes, self.start)

    def write_rows(self, builder: "LpBuilder", group: "Group") -> None:
        from xcsp_solver.constraints.circuit.cuts import request_cuts

        request_cuts(builder, group.scopes, self.start)

    def write_violation(self, q: "Quantities", scope: list[int]) -> None:
        from xcsp_solver.constraints.circuit.violation import Components

        q.forbid(lambda: q.graph.measured_by(Components(len(scope), self.start), q.variables(scope), len(scope)))
