"""The relation of `binPacking`."""

from dataclasses import dataclass
from functools import cache, partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from xcsp_solver.cnf.supply import HasClauses
from xcsp_solver.engine.supply import HasPropagators
from xcsp_solver.jit import Ints
from xcsp_solver.local.supply import HasViolation
from xcsp_solver.lp.supply import HasRows
from xcsp_solver.problem.forms import Form
from xcsp_solver.problem.relation import Relation
from xcsp_solver.problem.vectors import grouped
from xcsp_solver.symmetry.positions import HasSymmetries, Positions

if TYPE_CHECKING:
    from xcsp_solver.cnf.encoder import Cnf
    from xcsp_solver.engine.encoder import Encoder
    from xcsp_solver.local.quantities import Quantities
    from xcsp_solver.lp.linearise.builder import LpBuilder
    from xcsp_solver.problem.problem import Group

MOST_KNAPSACK_PAIRS = 1_000_000  # of an item and a bin: placing one item makes the knapsack test read them all


class Parts(NamedTuple):
    """The parts of a scope, or of each row of a matrix of scopes."""

    items: Ints  # the bin of each item
    loads: Ints


@dataclass(frozen=True)
class BinPacking(Relation, HasPropagators, HasClauses, HasRows, HasViolation, HasSymmetries):
    """The load of each bin is the total size of the items in it.

    The scope is the bin of each item, then the load of each bin. Sizes are positive, and bins are numbered from
    `start`.
    """

    sizes: tuple[int, ...]
    start: int

    def parts(self, scopes: Ints) -> Parts:
        return Parts(*np.split(scopes, [len(self.sizes)], axis=-1))

    def post(self, enc: "Encoder", group: "Group") -> None:
        from xcsp_solver.constraints.bin_packing.propagator import BinLoads

        enc.request_bitsets(self.parts(group.scopes).items)
        for scope in enc.members(group):
            items, loads = self.parts(np.array(scope))
            knapsack = not enc.learning and len(items) * len(loads) <= MOST_KNAPSACK_PAIRS
            enc.net.post(BinLoads(items, self.sizes, loads, self.start, knapsack))

    def write_clauses(self, cnf: "Cnf", scopes: Ints) -> None:
        items, loads = self.parts(scopes)
        is_in_bin = cnf.equal(items[:, None], self.start + np.arange(loads.shape[1])[:, None]).reshape(loads.size, -1)
        for bins in grouped(cnf.domains.classes[loads.ravel()]):
            cnf.add_totals(self.sizes, is_in_bin[bins], loads.ravel()[bins])

    def write_rows(self, builder: "LpBuilder", group: "Group") -> None:
        from xcsp_solver.lp.linearise.builder import ATOM, VALUE
        from xcsp_solver.lp.linearise.values import value_atoms

        entries = builder.domains.sizes[self.parts(group.scopes).items].sum(axis=1)
        items, loads = self.parts(group.scopes[builder.affords("bins", entries)])
        rows = builder.equal(np.zeros_like(loads))
        builder.add(rows, VALUE, loads, -1)
        positions, bins, atoms = value_atoms(builder, items.ravel())
        members, numbers = np.divmod(positions, len(self.sizes))
        builder.add(rows[members, bins - self.start], ATOM, atoms, np.array(self.sizes)[numbers])

    def write_violation(self, q: "Quantities", scope: list[int]) -> None:
        items, loads = (part.tolist() for part in self.parts(np.array(scope)))
        tally = cache(lambda: q.graph.tally(q.variables(items), self.sizes))

        def load_of(number: int) -> Form:
            return q.graph.load(tally(), number)

        for number, load in enumerate(loads, self.start):
            q.define(load, partial(load_of, number))

    def mark_interchangeable(self, positions: Positions) -> None:
        roles, families, is_indexed = map(self.parts, (positions.roles, positions.families, positions.is_indexed))
        roles.items[:], roles.loads[:], families.items[:], is_indexed.loads[:] = self.sizes, 0, 0, True
        positions.first_key = self.start - len(self.sizes)
