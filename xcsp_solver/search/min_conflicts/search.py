"""Min-conflicts (Minton et al. 1992) with the tabu list of Galinier and Hao (1997). The manual calls it `pairs`.

Each step looks at the variables of some violated constraints, and makes the change of value that leaves the fewest
conflicts. The old value is then tabu for a while.
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from xcsp_solver.engine.network import Network
from xcsp_solver.engine.randomness import random_below
from xcsp_solver.engine.state import Engine
from xcsp_solver.jit import Ints, Struct, entry, kernel
from xcsp_solver.problem.atoms import BEYOND
from xcsp_solver.problem.problem import Problem
from xcsp_solver.problem.vectors import NONE, sorted_set
from xcsp_solver.search.base import Step
from xcsp_solver.search.min_conflicts.board import Board, move, start_board
from xcsp_solver.search.min_conflicts.reading import Matrix, read_matrices
from xcsp_solver.search.networks import Networks
from xcsp_solver.search.proposing import ProposingSearch
from xcsp_solver.settings import Settings

# How many violations a step looks at, and the random spread of the tabu tenure. The two styles take turns.
STYLES = ((20, 10), (1, 3))
STYLE_WORK = 40_000_000
NEAR_VIOLATIONS = 6


class Mover(Struct):
    b: Board
    width: int
    tabu_spread: int
    free_at: Ints  # for each value, the step at which its tabu ends
    seen_at: Ints  # for each variable, the last step that looked at it
    steps: int
    fewest: int
    variable: int  # with `rank` and `rise`, the best move of this step
    rank: int
    rise: int
    ties: int


@kernel
def _consider(e: Engine, m: Mover, x: int) -> None:
    b, first = m.b, m.b.firsts[x]
    if m.seen_at[x] == m.steps:
        return
    m.seen_at[x], now = m.steps, b.scores[first + b.ranks[x]]
    e.work += 4 + (b.firsts[x + 1] - first) // 2
    for i in range(first, b.firsts[x + 1]):
        rise = b.scores[i] - now
        if rise <= m.rise and i != first + b.ranks[x] and m.free_at[i] <= m.steps:
            m.ties = 1 if rise < m.rise else m.ties + 1
            e.work += 5
            if m.ties == 1 or not random_below(e, m.ties):
                m.variable, m.rank, m.rise = x, i - first, rise


@entry
def repair(e: Engine, m: Mover, work: int) -> None:
    b, deadline = m.b, e.work + work
    while b.violated and e.work < deadline:
        m.steps, m.variable, m.rise, e.work = m.steps + 1, NONE, BEYOND, e.work + 20
        start, width = random_below(e, b.violated), min(b.violated, m.width)
        for i in range(start, start + width):
            c = b.violations[i if i < b.violated else i - b.violated]
            _consider(e, m, b.ends[2 * c])
            _consider(e, m, b.ends[2 * c + 1])
        if m.variable != NONE:
            tenure = 2 + random_below(e, m.tabu_spread) + b.violated
            m.free_at[b.firsts[m.variable] + b.ranks[m.variable]] = m.steps + tenure
            move(e, b, m.variable, m.rank)
            m.fewest = min(m.fewest, b.violated)


class MinConflictsSearch(ProposingSearch):
    name = "pairs"

    def __init__(self, network: Network, settings: Settings, problem: Problem, matrices: list[Matrix]) -> None:
        super().__init__(network, settings)
        self.domains, sizes = problem.domains, np.where(problem.degrees() > 0, problem.domains.sizes, 1)
        board = Board(sizes, matrices)
        np.asarray(board.ranks)[:] = np.random.default_rng(settings.seed).integers(sizes)
        self.mover = Mover(b=board, free_at=np.zeros(sizes.sum()), seen_at=np.zeros(len(sizes)), fewest=BEYOND)

    def steps(self) -> Iterator[Step]:
        e, m, b = self.engine, self.mover, self.mover.b
        start_board(e, b)
        while b.violated:
            m.width, m.tabu_spread = STYLES[e.work // STYLE_WORK % len(STYLES)]
            repair(e, m, self.turn)
            if b.violated:
                yield Step.PAUSED
        variables = sorted_set(np.asarray(b.ends, np.int64))
        values = np.array([self.domains[x].values[b.ranks[x]] for x in variables.tolist()])
        if not self.confirm(variables, values):
            raise RuntimeError("the pairs allow what the constraints do not")
        yield Step.SOLUTION

    def is_near(self) -> bool:
        return self.mover.fewest <= NEAR_VIOLATIONS

    def statistics(self) -> Counter[str]:
        return Counter({"MOVES": self.mover.steps})


def min_conflicts_search(networks: Networks, settings: Settings) -> MinConflictsSearch | None:
    with networks.loading():
        matrices = read_matrices(networks.problem)
    if not matrices:
        return None
    return MinConflictsSearch(networks.verifier(), settings, networks.problem, matrices)
