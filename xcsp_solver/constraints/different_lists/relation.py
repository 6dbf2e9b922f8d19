"""The relation of `allDifferent` on lists."""

from dataclasses import dataclass
from functools import partial
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from xcsp_solver.cnf.supply import HasClauses
from xcsp_solver.engine.supply import HasPropagators
from xcsp_solver.jit import Ints
from xcsp_solver.local.supply import HasViolation
from xcsp_solver.problem.atoms import NE
from xcsp_solver.problem.forms import Form
from xcsp_solver.problem.relation import Relation
from xcsp_solver.symmetry.positions import HasSymmetries, Positions

if TYPE_CHECKING:
    from xcsp_solver.cnf.encoder import Cnf
    from xcsp_solver.engine.encoder import Encoder
    from xcsp_solver.local.quantities import Quantities
    from xcsp_solver.problem.problem import Group


@dataclass(frozen=True)
class DifferentLists(Relation, HasPropagators, HasClauses, HasViolation, HasSymmetries):
    """No two lists are equal as tuples, unless that tuple is excepted. The scope is the lists, end to end."""

    width: int
    excepted: frozenset[tuple[int, ...]]

    def lists(self, scopes: Ints) -> Ints:
        """A scope, or each row of a matrix of scopes, with a row for each list."""
        return scopes.reshape(*scopes.shape[:-1], -1, self.width)

    def post(self, enc: "Encoder", group: "Group") -> None:
        from xcsp_solver.constraints.different_lists.propagator import DifferentTuples

        enc.request_bitsets(group.scopes)
        for scope in enc.members(group):
            enc.net.post(DifferentTuples(self.lists(np.array(scope)), self.excepted))

    def write_clauses(self, cnf: "Cnf", scopes: Ints) -> None:
        from xcsp_solver.cnf.logic import define_all, define_any

        lists, excepted = self.lists(scopes), np.array(sorted(self.excepted), np.int64).reshape(-1, self.width)
        cnf.f.expect(scopes.size * lists.shape[1])
        is_exempt = define_any(cnf.f, define_all(cnf.f, cnf.equal(lists[:, :, None], excepted)))
        i, j = np.triu_indices(lists.shape[1], 1)
        differs = cnf.f.new(len(scopes), len(i), self.width)
        cnf.f.add_rows(differs, is_exempt[:, i])
        cnf.add_rows((lists[:, i], lists[:, j]), (1, -1), NE, 0, differs)

    def write_violation(self, q: "Quantities", scope: list[int]) -> None:
        from xcsp_solver.local.graph import NoInvariantGraph, difference, total

        def equal(first: list[Form], second: list[Form]) -> Form:
            gaps = [q.graph.magnitude(difference(*pair)) for pair in zip(first, second, strict=True)]
            return q.graph.is_zero(total(gaps))

        def clash(first: list[int], second: list[int]) -> Form:
            excuses = [equal(q.variables(first), [Form({}, value) for value in row]) for row in self.excepted]
            return q.graph.positive_part(difference(equal(q.variables(first), q.variables(second)), total(excuses)))

        if len(scope) ** 2 > q.graph.room * self.width:
            raise NoInvariantGraph
        for pair in combinations(self.lists(np.array(scope)).tolist(), 2):
            q.forbid(partial(clash, *pair))

    def mark_interchangeable(self, positions: Positions) -> None:
        positions.tuples, positions.roles = np.divmod(positions.roles, self.width)
