"""The networks of one problem. Each search gets its own, and they share all that is read-only."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import cached_property

from xcsp_solver.encoding import build_network, encode_constraints, encode_objective
from xcsp_solver.engine.control import backtrack_to, settle
from xcsp_solver.engine.encoder import Encoder
from xcsp_solver.engine.network import Network
from xcsp_solver.flatten.decomposition import decomposed
from xcsp_solver.problem.errors import Unsatisfiable
from xcsp_solver.problem.far_values import far_values
from xcsp_solver.problem.problem import Problem
from xcsp_solver.problem.roles import AUXILIARY, BRANCHABLE
from xcsp_solver.problem.totals import with_objective_variable

# The work of building a network, fitted to measured times: its overhead, and the work for each of its parts.
NETWORK_WORK, PROPAGATOR_WORK, OBJECT_WORK, ITEM_WORK = 1_500_000, 700, 3500, 30
DECOMPOSING_WORK = 900  # for each entry that decomposing adds to the problem
SYMMETRY_WORK = 350  # for each variable


def building_work(network: Network) -> int:
    e = network.engine
    items = e.variable_count + len(e.queue.subscriptions) + e.clauses.top + (len(e.bits) + e.clauses.list_count) // 30
    objects = len(vars(e)["propagators"])  # that Python has made one by one, or batches of them
    return NETWORK_WORK + PROPAGATOR_WORK * len(e.queue.records) + OBJECT_WORK * objects + ITEM_WORK * items


class Networks:
    def __init__(
        self,
        problem: Problem,
        loading: Callable[[], AbstractContextManager[None]] = nullcontext,
        keeps_all: bool = True,
        as_written: bool = False,
    ) -> None:
        """Each network is built inside `loading()`. Without `keeps_all`, those that prove may break symmetries."""
        self.problem, self.loading, self.keeps_all = with_objective_variable(problem), loading, keeps_all
        self.as_written, self.derived = as_written, range(problem.stated_count, len(problem.scopes))
        self.work = 0  # of all the building so far
        self._verifier: Network | None = None
        far_values().keep()

    @cached_property
    def learning_problem(self) -> Problem:
        problem = decomposed(self.problem)
        self.work += DECOMPOSING_WORK * max(sum(problem.entry_counts()) - sum(self.problem.entry_counts()), 0)
        far_values().keep()
        return problem

    @cached_property
    def proving_problem(self) -> Problem:
        """The learning problem, with its symmetries broken. That shortens proofs, but would hamper a search by moves.

        What follows from these constraints has the strength `SOME_BEST`. Such facts agree with each other, whichever
        search or worker they come from, since the least solution of each orbit survives them all.
        """
        if self.keeps_all:
            return self.learning_problem
        from xcsp_solver.symmetry.breaking import find_comparisons, with_least_solutions  # easy runs end before this

        self.work += NETWORK_WORK + SYMMETRY_WORK * len(self.problem.domains)
        if not (symmetries := find_comparisons(self.problem)):
            return self.learning_problem
        problem = with_least_solutions(self.learning_problem, symmetries)
        far_values().keep()
        return problem

    def verifier(self) -> Network:
        """The network of the searches that only propose solutions, at the fixpoint of its root."""
        self._verifier = network = self._verifier or self.build(learning=False)
        backtrack_to(network.engine, 0)
        if not settle(network.engine):
            self._verifier = None
            raise Unsatisfiable
        return network

    def build(self, learning: bool, extend: Callable[[Encoder], None] | None = None, proves: bool = True) -> Network:
        """A new network. `extend` may add what one search alone needs. Raises `Unsatisfiable` if that is evident."""
        with self.loading():
            problem = self.problem if not learning else self.proving_problem if proves else self.learning_problem
            enc = encode_constraints(problem, learning)
            enc.net.shared_count = len(self.problem.domains)
            encode_objective(enc)
            if extend:
                extend(enc)
            if self.as_written:
                enc.net.roles = enc.net.roles.replace(bytes([BRANCHABLE]), bytes([AUXILIARY]))
            network = build_network(enc)
            network.derived, self.work = self.derived, self.work + building_work(network)
            network.breaks_symmetry = learning and problem is not self.learning_problem
            return network
