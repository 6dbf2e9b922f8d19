"""Eager SAT solving: `cnf/` encodes the whole problem as clauses, and `cdcl/` solves them.

The propagators confirm each solution. Workers that have the same formula exchange learnt clauses.
"""

from collections import Counter
from collections.abc import Generator, Iterator
from hashlib import blake2b
from typing import NamedTuple

import numpy as np

from xcsp_solver.cdcl.driver import Driver
from xcsp_solver.cnf.choices import with_choices
from xcsp_solver.cnf.encoder import Cnf
from xcsp_solver.cnf.formula import Unencodable
from xcsp_solver.cnf.problem import encode_problem, has_encodings
from xcsp_solver.engine.control import UNLIMITED_WORK
from xcsp_solver.engine.network import Network
from xcsp_solver.jit import Ints, Ints32
from xcsp_solver.problem.problem import Problem
from xcsp_solver.search.base import Step, UnsoundNogood
from xcsp_solver.search.networks import Networks
from xcsp_solver.search.proposing import ProposingSearch
from xcsp_solver.search.room import allowed_bytes
from xcsp_solver.settings import Settings

ROOM = 30_000_000  # literals
LIMIT_PER_LITERAL = 400  # bytes of the memory limit for each literal, which takes up to a fifth of that
LITERALS_KEPT_WHEN_SHORT = 200_000
MAX_WAITING_BATCHES = 500


class SharedClauses(NamedTuple):
    """Learnt clauses for the `sat` searches of other workers."""

    formula: bytes  # its digest: limits of memory may give another worker another encoding
    clauses: Ints32


class SatSearch(ProposingSearch):
    name = "sat"

    def __init__(self, network: Network, settings: Settings, problem: Problem, room: int) -> None:
        super().__init__(network, settings)
        self.cnf = Cnf(with_choices(problem), room)
        self.debug_solution, self.is_verbose = settings.debug_solution, settings.verbose
        self.driver: Driver | None = None
        self.is_in_team, self.digest = settings.team_size > 1, blake2b()
        self._remarks: list[str] = []

    def steps(self) -> Iterator[Step]:
        try:
            yield from self._encode()
        except Unencodable as reason:
            self.cnf.f.chunks.clear()
            self._remarks, self.has_given_up = [f"sat: {reason}"], True
            yield Step.PAUSED
            return
        driver = self._new_driver()
        if self.debug_solution is not None:
            yield from self._take_debug_solution(driver, np.array(self.debug_solution, np.int64))
        self.driver = driver
        for literals, sizes in self.cnf.f.chunks if self.is_in_team else ():
            self.digest.update(literals.tobytes() + sizes.tobytes())
        self.cnf.f.chunks.clear()
        if not (yield from self._solve(driver)):
            if driver.s.has_debug_solution:
                raise UnsoundNogood("the search ended without the known solution")
            yield Step.EXHAUSTED
        values = self.cnf.integers.read(driver.model())[: self.network.shared_count]
        if not self.confirm(np.arange(len(values)), values):
            raise RuntimeError("the clauses allow what the constraints do not")
        yield Step.SOLUTION

    def _encode(self) -> Iterator[Step]:
        f = self.cnf.f
        for _ in encode_problem(self.cnf):
            if f.work > self.turn:
                self.engine.work, f.work = self.engine.work + f.work, 0
                yield Step.PAUSED
        self.cnf.integers.tie_views()
        self.engine.work += f.work
        self._remarks = [f"sat: {f.variable_count} variables, {f.clause_count} clauses"]

    def _new_driver(self) -> Driver:
        driver = Driver(self.cnf.f.variable_count, self.engine.random_state)
        driver.add(self.cnf.f.chunks)
        return driver

    def _solve(self, driver: Driver) -> Generator[Step, None, bool]:
        s, run = driver.s, driver.solve()
        while True:
            before, s.work_limit = s.work, s.work + self.turn
            is_paused = next(run, False) is None
            self.engine.work += s.work - before
            if s.is_unsound:
                raise UnsoundNogood(f"a clause by conflict {s.conflicts} excludes the known solution")
            if not is_paused:
                return not s.is_refuted
            yield Step.PAUSED

    def _take_debug_solution(self, driver: Driver, values: Ints) -> Iterator[Step]:
        """Extend a solution to all the Boolean variables, and from then on hold every derived clause to it."""
        variables = np.flatnonzero(self.cnf.domains.sizes[: len(values)] > 1)
        facts, extender = self.cnf.integers.literals_of(variables, values[variables]), self._new_driver()
        extender.add([(facts.astype(np.int32), np.ones(len(facts), np.int32))])
        if not (yield from self._solve(extender)):
            raise UnsoundNogood("the clauses exclude the known solution")
        driver.s.debug_solution, driver.s.has_debug_solution = extender.model(), True

    def progress(self) -> float:
        """Unlike local search, it gives no sign of being close before it succeeds."""
        return 0

    def messages(self) -> Iterator[tuple[str, object]]:
        if self.driver and len(clauses := self.driver.export_clauses()):
            yield self.name, SharedClauses(self.digest.digest(), clauses)

    def read_message(self, message: object) -> None:
        assert isinstance(message, SharedClauses)
        if self.driver and message.formula == self.digest.digest():
            self.driver.imports = [*self.driver.imports[-MAX_WAITING_BATCHES:], message.clauses]

    def shed_memory(self) -> None:
        if self.driver:
            self.driver.most_learnt = LITERALS_KEPT_WHEN_SHORT

    def statistics(self) -> Counter[str]:
        if self.driver is None:
            return Counter()
        s = self.driver.s
        return Counter({"NODES": s.decisions, "CONFLICTS": s.conflicts, "RESTARTS": s.restarts})

    def remarks(self) -> list[str]:
        return self._remarks if self.is_verbose else []


def sat_search(networks: Networks, settings: Settings) -> SatSearch | None:
    """The `sat` search, or None if some constraint has no encoding. It gives up if the formula grows too large."""
    if not has_encodings(networks.problem):
        return None
    network = networks.verifier()
    return SatSearch(network, settings, networks.proving_problem, int(min(ROOM, allowed_bytes() / LIMIT_PER_LITERAL)))


def clausal_search(networks: Networks, settings: Settings) -> SatSearch:
    """The `sat` search without a limit on size, for a problem that is nearly in clauses already."""
    return SatSearch(networks.verifier(), settings, networks.proving_problem, UNLIMITED_WORK)
