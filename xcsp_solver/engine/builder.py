"""Building a network: variables, propagators and clauses go in, a `Network` comes out."""

from array import array
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from xcsp_solver.engine.buffers import install_buffers
from xcsp_solver.engine.clauses import KEPT_FOR_GOOD
from xcsp_solver.engine.creeping.watch import watch_for_creeping
from xcsp_solver.engine.domain_layout import lay_out_domains
from xcsp_solver.engine.network import Hypergraph, Network, ObjectiveVariable
from xcsp_solver.engine.postings import Postings, Watched, as_numpy
from xcsp_solver.engine.propagator import Propagator
from xcsp_solver.engine.root_clauses import add_nogoods
from xcsp_solver.engine.state import NO_PAYLOAD, Engine
from xcsp_solver.jit import Ints, Records
from xcsp_solver.problem.atoms import GE, LE, atom_variables, make_atoms, negations
from xcsp_solver.problem.domain_table import DomainTable
from xcsp_solver.problem.errors import Unsatisfiable
from xcsp_solver.problem.roles import AUXILIARY, BRANCHABLE, DECLARED, UNUSED
from xcsp_solver.problem.value_set import ValueSet
from xcsp_solver.problem.vectors import NONE, extend

ALWAYS_BITSET_SPAN = 4096  # 512 bytes a variable
MAX_BITSET_SPAN = 1 << 20
MAX_BITSET_SPARSENESS = 256  # beyond that many bits a value, walking a bitset costs more than it gives
BITSET_BUDGET = 1 << 28  # bits, over the domains that get a bitset only on request


class NetworkBuilder:
    """`domains[x]` may shrink until `build`, so what was worked out from it stays valid but may not be tight.

    What is posted belongs to the instance's constraint `self.constraint`, which takes the blame for its
    failures. Any method raises `Unsatisfiable` when it empties a domain.
    """

    def __init__(self, domains: Sequence[ValueSet] = (), learning: bool = False) -> None:
        self.learning = learning
        self.domains = domains.copy() if isinstance(domains, DomainTable) else DomainTable(domains)
        self.restrict = self.domains.restrict
        self.roles = bytearray([DECLARED]) * len(self.domains)
        self.declared_count = self.shared_count = len(self.domains)
        self.objective_var: ObjectiveVariable | None = None
        self.constraint = NONE
        self.constraint_count = 0
        self._scope_sizes, self._scope_members = array("q"), array("q")
        self._postings = Postings()
        self._clause_atoms, self._clause_sizes, self._clause_constraints = array("q"), array("q"), array("q")
        self._exposed: set[int] = set()
        self._exposed_bits = 0

    def new_variable(self, domain: ValueSet, role: int = AUXILIARY) -> int:
        return self.new_variables(1, domain, role)[0]

    def new_variables(self, count: int, domain: ValueSet, role: int = AUXILIARY) -> range:
        variables = self.domains.add(count, domain)
        self.roles += bytes([role]) * count
        return variables

    def has_bitset(self, x: int) -> bool:
        """Whether x is sure to get a bitset. Once true it stays true; if false, x may turn out wide."""
        return self.domains[x].span <= ALWAYS_BITSET_SPAN or x in self._exposed

    def have_bitsets(self, variables: Ints) -> np.ndarray:
        found = self.domains.spans(variables) <= ALWAYS_BITSET_SPAN
        if self._exposed and not found.all():
            found |= np.isin(variables, list(self._exposed))
        return found

    def insist_on_bitset(self, x: int) -> None:
        """Give x a bitset outside the budget. Its span must be known to be affordable."""
        self._exposed.add(x)

    def request_bitset(self, x: int) -> bool:
        """Ask that values can be removed from the inside of a large domain, and say whether they can."""
        domain = self.domains[x]
        affordable = min(MAX_BITSET_SPAN, MAX_BITSET_SPARSENESS * domain.size, BITSET_BUDGET - self._exposed_bits)
        if not self.has_bitset(x) and domain.span <= affordable:
            self._exposed.add(x)
            self._exposed_bits += domain.span
        return self.has_bitset(x)

    def begin_constraint(self, scope: Iterable[int]) -> int:
        before = len(self._scope_members)
        self._scope_members.extend(scope)
        self._scope_sizes.append(len(self._scope_members) - before)
        self.constraint = self.constraint_count
        self.constraint_count += 1
        return self.constraint

    def begin_constraints(self, sizes: Ints, members: Ints) -> None:
        """Declare many constraints, with their scopes end to end. The methods that post in bulk take their numbers."""
        extend(self._scope_members, members)
        extend(self._scope_sizes, sizes)
        self.constraint_count += len(sizes)

    def post(self, propagator: Propagator) -> None:
        self._postings.add(propagator, self.constraint)

    def post_copies(self, prototype: Propagator, constraints: Ints | None = None, /, **columns: Any) -> None:
        """Post copies that differ in number fields, given as columns. Its variables must be such fields."""
        self._postings.add_copies(prototype, self.constraint if constraints is None else constraints, columns)

    def post_batch(self, copies: Records[Any], constraints: Ints, watched: Watched) -> None:
        """Post `Records.copies` of a prototype, whose fields have been filled in."""
        self._postings.add_batch(copies, constraints, watched)

    def add_clause(self, atoms: Sequence[int]) -> None:
        """At least one of the atoms is true."""
        self._clause_atoms.extend(atoms)
        self._clause_sizes.append(len(atoms))
        self._clause_constraints.append(self.constraint)

    def add_clauses(self, atoms: Ints, sizes: Ints | None = None, constraints: Ints | None = None) -> None:
        """One clause per row of a matrix or, with `sizes`, per run of a flat array."""
        sizes = np.full(len(atoms), atoms.shape[1]) if sizes is None else sizes
        extend(self._clause_atoms, atoms)
        extend(self._clause_sizes, sizes)
        extend(self._clause_constraints, np.full(len(sizes), self.constraint) if constraints is None else constraints)

    def build(self) -> Network:
        """Lay the network out in memory. Nothing is propagated yet."""
        roles = self._final_roles()
        e = Engine(learning=self.learning)
        e.failure.variable, e.failure.payload = NONE, NO_PAYLOAD
        install_buffers(e)
        lay_out_domains(e, self.domains, self._choose_wide_domains(roles))
        self._postings.lay_out(e)
        watch_for_creeping(e, self._postings)
        self._store_clauses(e)
        return Network(
            engine=e,
            roles=roles,
            declared_count=self.declared_count,
            shared_count=self.shared_count,
            constraints=self._constraint_scopes(roles),
            propagator_kinds=[kind.__name__ for kind in self._postings.kinds],
            objective_var=self.objective_var,
            free_domains={x: self.domains[x] for x in self._free_variables(roles).tolist()},
        )

    def _free_variables(self, roles: np.ndarray) -> Ints:
        is_declared = np.array(self.roles, np.int8) == DECLARED
        return np.flatnonzero(is_declared & (roles == UNUSED) & (self.domains.sizes > 1))

    def _final_roles(self) -> np.ndarray:
        used = np.zeros(len(self.domains), np.bool_)
        used[as_numpy(self._postings.variables)] = True
        used[atom_variables(as_numpy(self._clause_atoms))] = True
        if self.objective_var is not None:
            used[self.objective_var.index] = True
        return np.where(used, np.array(self.roles, np.int8), np.int8(UNUSED))

    def _choose_wide_domains(self, roles: np.ndarray) -> np.ndarray:
        """Which domains get no bitset. The gaps of those are forbidden by clauses."""
        self.constraint = NONE
        wide = np.zeros(len(self.domains), np.bool_)
        for x in np.flatnonzero(~self.have_bitsets(np.arange(len(wide)))).tolist():
            wide[x] = len(self.domains[x].runs) == 1 or roles[x] == UNUSED or not self.request_bitset(x)
        self._forbid_gaps(np.flatnonzero(wide & (roles != UNUSED)).tolist())
        return wide

    def _forbid_gaps(self, variables: list[int]) -> None:
        gaps = [(x, below, above) for x in variables for (_, below), (above, _) in pairwise(self.domains[x].runs)]
        if gaps:
            owners, belows, aboves = np.array(gaps).T
            self.add_clauses(np.column_stack([make_atoms(owners, LE, belows), make_atoms(owners, GE, aboves)]))

    def _store_clauses(self, e: Engine) -> None:
        if self._clause_sizes:
            nogoods = negations(as_numpy(self._clause_atoms))
            starts = np.append(0, np.cumsum(as_numpy(self._clause_sizes)))
            if not add_nogoods(e, nogoods, starts, len(starts) - 1, KEPT_FOR_GOOD, as_numpy(self._clause_constraints)):
                raise Unsatisfiable

    def _constraint_scopes(self, roles: np.ndarray) -> Hypergraph:
        """Each constraint's declared scope, plus the branchable variables that were posted under it."""
        postings, numbers = self._postings, np.arange(self.constraint_count)
        by_propagators = np.repeat(postings.column("constraint"), postings.column("arity"))
        by_clauses = np.repeat(as_numpy(self._clause_constraints), as_numpy(self._clause_sizes))
        owners = np.concatenate([by_propagators, by_clauses])
        posted = np.concatenate([as_numpy(postings.variables), atom_variables(as_numpy(self._clause_atoms))])
        added = (owners != NONE) & (roles[posted] == BRANCHABLE)
        edges = np.concatenate([np.repeat(numbers, as_numpy(self._scope_sizes)), owners[added]])
        members = np.concatenate([as_numpy(self._scope_members), posted[added]])
        kept = roles[members] <= BRANCHABLE
        return Hypergraph.of_pairs(edges[kept], members[kept], self.constraint_count)
