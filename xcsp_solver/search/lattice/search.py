"""Solving weighted equations by lattice reduction (Aardal, Hurkens and Lenstra 2000).

Their integer solutions are one point plus a lattice. In a reduced basis, those within the bounds are quickly
enumerated, and the other constraints then accept each or not. It works in floating point, so it never proves that there
is no solution.
"""

from collections.abc import Generator, Iterator

import numpy as np

from xcsp_solver.engine.network import Network
from xcsp_solver.jit import Floats, Ints
from xcsp_solver.problem.blocks import Rows
from xcsp_solver.problem.sums import are_equations, are_moderate
from xcsp_solver.search.base import PYTHON_STEP_WORK, Step
from xcsp_solver.search.lattice.centre import analytic_centre
from xcsp_solver.search.lattice.enumeration import DONE, FIRST_DEPTH, FOUND, Enumeration, next_point
from xcsp_solver.search.lattice.reduction import MAX_ENTRY, Basis, reduce_basis
from xcsp_solver.search.networks import Networks
from xcsp_solver.search.proposing import ProposingSearch
from xcsp_solver.settings import Settings

MAX_VARIABLES, MAX_REJECTIONS = 300, 1000
LEAST_WEIGHT = 4  # of the greatest term of some equation; with less, propagation does well
WEIGHINGS, WEIGHT_GROWTH = 12, 16
FIRST_REACH, REACH_GROWTH = 0.02, 1.08


class LatticeSearch(ProposingSearch):
    name = "lattice"
    patience = 1_000_000_000

    def __init__(self, network: Network, settings: Settings, equations: Rows, is_leading: bool) -> None:
        """It `is_leading` if the equations are most of the constraints."""
        super().__init__(network, settings)
        self.is_leading = is_leading
        self.variables, columns = np.unique(equations.variables, return_inverse=True)
        self.matrix, self.limits = np.zeros((len(equations), len(self.variables)), np.int64), equations.limits
        self.matrix[equations.owners, columns] = equations.weights
        self.lows, self.highs = (self.engine.domains.column(end)[self.variables] for end in ("low", "high"))
        self.centre, self.radii = analytic_centre(self.matrix, self.limits, self.lows - 0.5, self.highs + 0.5)

    def steps(self) -> Iterator[Step]:
        point, vectors = self.lows.copy(), np.eye(len(self.lows), dtype=np.int64)
        for weights, limit in zip(self.matrix, self.limits.tolist(), strict=True):
            point, vectors = yield from self._restrict(point, vectors, weights, limit)
        yield from self._enumerate(point, vectors)
        yield from self.give_up()

    def _restrict(
        self, point: Ints, vectors: Ints, weights: Ints, limit: int
    ) -> Generator[Step, None, tuple[Ints, Ints]]:
        """Intersect the lattice with an equation. Its sum is weighted ever more, until only one vector changes it."""
        for turn in range(WEIGHINGS):
            if np.count_nonzero(sums := vectors @ weights) <= 1:
                break
            heaviness = WEIGHT_GROWTH ** (turn + 1) * np.abs(vectors / self.radii).max() / np.abs(sums).max()
            basis = yield from self._reduced(np.column_stack([vectors, sums]), np.append(1 / self.radii, heaviness))
            vectors = basis.matrix()[:, :-1]
        sums = vectors @ weights
        times, rest = divmod(limit - int(point @ weights), int(sums.sum()) or MAX_ENTRY)
        if rest or np.count_nonzero(sums) > 1:
            yield from self.give_up()
        point, vectors = point + times * vectors[sums != 0].sum(axis=0), vectors[sums == 0]
        return self._near_centre(point, vectors), vectors

    def _reduced(self, vectors: Ints, scales: Floats) -> Generator[Step, None, Basis]:
        basis = Basis(vectors, scales)
        self.engine.work += 5 * PYTHON_STEP_WORK + vectors.size * len(vectors) // 8
        while not reduce_basis(self.engine, basis, self.turn):
            yield Step.PAUSED
        if basis.has_overflowed:
            yield from self.give_up()
        return basis

    def _origin(self, point: Ints) -> Floats:
        return (point - self.centre) / self.radii

    def _near_centre(self, point: Ints, vectors: Ints) -> Ints:
        factors = np.linalg.lstsq((vectors / self.radii).T, self._origin(point))[0]
        return point - np.rint(factors).astype(np.int64) @ vectors

    def _enumerate(self, point: Ints, vectors: Ints) -> Iterator[Step]:
        if not len(vectors):
            yield from self._propose(point)
            return
        vectors = (yield from self._reduced(vectors, 1 / self.radii)).matrix()
        basis, box = Basis(vectors, 1 / self.radii), (self._origin(self.lows), self._origin(self.highs))
        reach, farthest = FIRST_REACH * len(vectors), np.square(box).max(axis=0).sum() + len(vectors)
        while reach * FIRST_DEPTH < farthest * REACH_GROWTH:
            s, reach = Enumeration(basis, self._origin(point), box, reach), reach * REACH_GROWTH
            while (status := next_point(self.engine, s, self.turn)) != DONE:
                if status == FOUND:
                    yield from self._propose(point + np.asarray(s.factors) @ vectors)
                else:
                    yield Step.PAUSED

    def _propose(self, values: Ints) -> Iterator[Step]:
        self.engine.work += 5 * PYTHON_STEP_WORK
        if self.confirm(self.variables, values):
            yield Step.SOLUTION
        if self.rejections > MAX_REJECTIONS:
            yield from self.give_up()

    def progress(self) -> float:
        return 1 if self.is_leading and not self.rejections and self.work < self.patience else super().progress()

    def describe(self) -> list[str]:
        return [f"{len(self.matrix)} equations on {len(self.variables)} variables"]


def lattice_search(networks: Networks, settings: Settings) -> LatticeSearch | None:
    problem = networks.problem
    equations = problem.rows[are_equations(problem) & are_moderate(problem.domains, problem.rows)]
    size = max(len(equations), len(set(equations.variables.tolist())))
    if np.abs(equations.weights).max(initial=0) < LEAST_WEIGHT or size > MAX_VARIABLES:
        return None
    is_leading = 2 * len(equations) > len(problem.origins())
    return LatticeSearch(networks.verifier(), settings, equations, is_leading)
