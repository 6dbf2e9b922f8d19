"""What a neighbourhood is made from, and what it proposes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from xcsp_solver.engine.network import Network
from xcsp_solver.jit import Ints
from xcsp_solver.problem.problem import Problem
from xcsp_solver.problem.vectors import NOTHING
from xcsp_solver.search.learning.activation import NO_ARCS
from xcsp_solver.search.lns.pool import Pool

Candidates = Callable[[], Ints]  # the variables that are worth fixing in the current solution


class Proposal(NamedTuple):
    """One neighbourhood to search: the candidates keep their values, but for those that it sets free."""

    candidates: Ints
    free: Ints  # the most central first
    most: int  # the greatest size that this kind of neighbourhood can have
    targets: Ints | None = None  # the values to try first, if not those of the current solution
    arcs: Ints = NO_ARCS  # precedences to keep, as in an `Activation`
    left_free: int = 0  # if not 0, propagation chooses so many of `free`, and the others are fixed after all
    is_alone: bool = False  # it cannot share its fixings with other proposals of its kind


@dataclass(frozen=True, eq=False)
class Neighbourhood:
    kind: str
    on: str  # the name of its candidates
    propose: Callable[[int], Proposal]  # from the number of variables or tasks to set free
    goes_first: bool = False  # it is tried first and more often, since on a large instance few are ever tried

    def __str__(self) -> str:
        return f"{self.kind} on {self.on}"


@dataclass
class NeighbourhoodContext:
    network: Network
    problem: Problem
    generator: np.random.Generator
    values: Ints = field(default_factory=lambda: NOTHING)  # the current solution
    candidate_sets: dict[str, Candidates] = field(default_factory=dict)  # by name
    pool: Pool = field(default_factory=Pool)

    def nearest_free(self, variables: Ints, distances: np.ndarray | int, size: int) -> Proposal:
        """The proposal that sets free the variables of least distance. Ties fall at random."""
        keys = distances + self.generator.random(len(variables))
        nearest = np.argpartition(keys, min(size, len(keys) - 1))[:size]
        return Proposal(variables, variables[nearest[np.argsort(keys[nearest])]], len(variables))

    def cheapest_terms(self) -> Ints:
        """For each term of the objective, the value of its variable at which it costs least."""
        objective, domains = self.network.objective_var, self.network.engine.domains
        assert objective is not None
        lows, highs = (domains.column(end)[objective.terms] for end in ("low", "high"))
        return np.where(objective.coefficients > 0, lows, highs)

    def distances_to_centres(self, places: np.ndarray, most: int = 2) -> np.ndarray:
        """The distance from each place to the nearest of up to `most` random ones."""
        centres = places[self.generator.integers(len(places), size=(self.generator.integers(1, most + 1), 1))]
        return np.abs(places - centres).min(axis=0)
