"""Variables that are pairwise at least a gap apart."""

from dataclasses import dataclass
from functools import partial
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from xcsp_solver.cnf.supply import HasClauses
from xcsp_solver.engine.supply import HasPropagators
from xcsp_solver.jit import Ints
from xcsp_solver.local.supply import HasViolation
from xcsp_solver.problem.atoms import LE
from xcsp_solver.problem.forms import Form, scaled
from xcsp_solver.problem.relation import Relation
from xcsp_solver.symmetry.positions import HasSymmetries, Positions

if TYPE_CHECKING:
    from xcsp_solver.cnf.encoder import Cnf
    from xcsp_solver.engine.encoder import Encoder
    from xcsp_solver.local.quantities import Quantities
    from xcsp_solver.problem.problem import Group


@dataclass(frozen=True)
class AllDistant(Relation, HasPropagators, HasClauses, HasViolation, HasSymmetries):
    """|x - y| ≥ gap for any two variables of the scope. The gap is positive."""

    gap: int

    def post(self, enc: "Encoder", group: "Group") -> None:
        from xcsp_solver.constraints.all_distant.propagator import ForbiddenRegions

        for scope in enc.members(group):
            enc.net.post(ForbiddenRegions(variables=np.array(scope), count=len(scope), gap=self.gap))

    def write_clauses(self, cnf: "Cnf", scopes: Ints) -> None:
        """A literal for each pair says which of the two is the lower."""
        cnf.f.expect(scopes.size * scopes.shape[1])
        x, y = (scopes[:, positions] for positions in np.triu_indices(scopes.shape[1], 1))
        is_lower = cnf.f.new(*x.shape)
        cnf.add_rows((x, y), (1, -1), LE, -self.gap, is_lower)
        cnf.add_rows((y, x), (1, -1), LE, -self.gap, is_lower ^ 1)

    def write_violation(self, q: "Quantities", scope: list[int]) -> None:
        """Each pair is violated by what its distance lacks."""
        from xcsp_solver.local.graph import NoInvariantGraph, difference

        def shortfall(x: int, y: int) -> Form:
            distance = q.graph.magnitude(difference(q.variable(x), q.variable(y)))
            return q.graph.positive_part(scaled(distance, -1, self.gap))

        if len(scope) ** 2 > q.graph.room:
            raise NoInvariantGraph
        for pair in combinations(scope, 2):
            q.forbid(partial(shortfall, *pair))

    def mark_interchangeable(self, positions: Positions) -> None:
        positions.roles[:] = 0
