"""The size of a neighbourhood: it grows while its rounds finish within their budget, and shrinks while they do not."""

import math
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from xcsp_solver.search.lns.context import Neighbourhood

FIRST_SIZE = 8
FINISHED = 0.45  # the fraction of the rounds that should finish
FIRST_STEP, LAST_STEP = 1.5, 0.1  # of the size's logarithm; the step shrinks each time that its direction turns


@dataclass
class Size:
    generator: np.random.Generator
    value: float  # the variables or tasks that are set free
    turns: int = 0
    is_growing: bool = True

    def draw(self) -> int:
        return int(self.value + self.generator.random())

    def adapt(self, finished: int, rounds: int, most: int) -> None:
        surplus = finished / rounds - FINISHED
        self.turns, self.is_growing = self.turns + (self.is_growing != (surplus > 0)), surplus > 0
        step = max(FIRST_STEP / (1 + self.turns), LAST_STEP * math.sqrt(rounds))
        self.value = min(max(self.value * math.exp(step * surplus), 1), most)


class Sizes:
    """A size for each kind of neighbourhood under each effort."""

    def __init__(self, generator: np.random.Generator) -> None:
        self.generator, self.known = generator, dict[tuple[Neighbourhood, Hashable], Size]()

    def of(self, neighbourhood: Neighbourhood, effort: Hashable) -> Size:
        """A new size starts from those of the same kind, or else from those on the same candidates."""
        if (neighbourhood, effort) not in self.known:
            alike = [size.value for (other, _), size in self.known.items() if other is neighbourhood]
            alike = alike or [size.value for (other, _), size in self.known.items() if other.on == neighbourhood.on]
            self.known[neighbourhood, effort] = Size(self.generator, min(alike, default=FIRST_SIZE))
        return self.known[neighbourhood, effort]
