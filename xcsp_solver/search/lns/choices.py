"""A choice among a few things, such as kinds of neighbourhood, that follows their recent gains."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

from xcsp_solver.search.bandit import Arm, Bandit

T = TypeVar("T")


@dataclass(eq=False)
class Option(Arm, Generic[T]):
    choice: T
    rounds: int = 0
    improvements: int = 0


class Choices(Generic[T]):
    def __init__(self, choices: Iterable[T] = ()) -> None:
        self.options, self.bandit = [*map(Option, choices)], Bandit()

    def add(self, choice: T, weight: float = 1) -> None:
        self.options.append(Option(choice, weight=weight, clock=min((one.clock for one in self.options), default=0)))

    def pull(self) -> T:
        self._pulled = min(self.options, key=lambda option: option.clock)
        return self._pulled.choice

    def record(self, gains: list[int], rounds: int, work: int) -> None:
        """The outcome of the last pull: the gains of those of its rounds that have improved the current solution."""
        self._pulled.rounds += rounds
        self._pulled.improvements += len(gains)
        self.bandit.record(self.options, self._pulled, work, sum(gains))

    def describe(self) -> list[str]:
        return [
            f"{option.choice}: {option.rounds} rounds, {option.improvements} improvements" for option in self.options
        ]
