"""Clause learning beside a count that has found no solution yet. It proves unsatisfiability much sooner than MAC."""

from collections.abc import Callable

from xcsp_solver.portfolio import subsolvers
from xcsp_solver.portfolio.catalogue import LEARNING
from xcsp_solver.portfolio.subsolvers import Pool, SearchFailed, drop_notice, one_search
from xcsp_solver.problem.errors import Unsatisfiable
from xcsp_solver.search.base import Search, Step
from xcsp_solver.search.networks import Networks, building_work
from xcsp_solver.settings import Settings


class Refuter:
    def __init__(self, networks: Networks, seed: int, comment: Callable[[str], None]) -> None:
        self.pool = Pool(networks, [(LEARNING, 1)], Settings(seed=seed), comment)

    def refutes(self, counter: Search, work: int) -> bool:
        """Take a turn, once the count has cost as much as building a network. True if there is no solution."""
        if not self.pool.subsolvers or counter.work < subsolvers.BUILD_PRICE * building_work(counter.network):
            return False
        subsolver = self.pool.subsolvers[0]
        try:
            search = subsolver.search or self.pool.start(subsolver)
            with one_search():
                step = search.advance(work) if search else Step.PAUSED
        except Unsatisfiable:
            return True
        except SearchFailed as failure:
            self.pool.comment(drop_notice(subsolver.kind, failure.error))
            self.stop()
            return False
        if step is Step.SOLUTION:
            self.stop()
        return step is Step.EXHAUSTED

    def stop(self) -> None:
        self.pool.start_anew()
        self.pool.subsolvers.clear()
