"""MAC in long runs. Frequent restarts and forgetting help to find solutions, but slow down a proof."""

import math
from dataclasses import replace

from xcsp_solver.engine.network import Network
from xcsp_solver.heuristics.variables.tournament import Tournament
from xcsp_solver.search.mac import MacSearch
from xcsp_solver.search.settings import Settings

# By how many times the whole tree is thought to exceed the longest run so far.
PROMISES = ((300, 4.0), (3000, 2.0), (1e6, 1.0))
LEAST_PROMISE = 0.6


class SteadySearch(MacSearch):
    name = "steady"

    def __init__(self, network: Network, settings: Settings) -> None:
        steady = replace(settings, heuristic="tournament", value_heuristic="rotate", solution_saving=True)
        super().__init__(network, steady, goal_last=True)

    def promise(self) -> float:
        tournament = self.brancher.variable_root
        assert isinstance(tournament, Tournament)
        if tournament.winner_covered is None:
            return 1
        return next(
            (factor for times, factor in PROMISES if -tournament.winner_covered < math.log(times)), LEAST_PROMISE
        )
