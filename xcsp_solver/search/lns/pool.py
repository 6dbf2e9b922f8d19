"""A few good solutions that differ."""

from typing import NamedTuple

import numpy as np

from xcsp_solver.jit import Bytes, Ints

SIZE = 6
CLOSE = 0.1  # of the usual distance between two of them


class Solution(NamedTuple):
    objective: int
    values: Ints
    has_value: Bytes


class Pool:
    def __init__(self) -> None:
        self.solutions: list[Solution] = []  # the best first

    def add(self, solution: Solution) -> None:
        """Of two that are close, only the better stays."""
        distances = [np.count_nonzero(solution.values != other.values) for other in self.solutions]
        is_close = [distance <= CLOSE * max(distances) for distance in distances]
        close = [other for other, flag in zip(self.solutions, is_close, strict=True) if flag]
        apart = [other for other, flag in zip(self.solutions, is_close, strict=True) if not flag]
        kept = min([solution, *close], key=lambda one: one.objective)
        self.solutions = sorted([kept, *apart], key=lambda one: one.objective)[:SIZE]

    def draw(self, generator: np.random.Generator) -> Solution:
        """The better, the likelier."""
        return self.solutions[generator.integers(len(self.solutions), size=2).min()]
